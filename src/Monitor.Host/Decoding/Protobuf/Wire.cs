using Google.Protobuf;
using Google.Protobuf.Reflection;
using static Google.Protobuf.WireFormat;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>One field of a message as it stands on the wire, without its tag and length.</summary>
internal readonly record struct WireField(FieldDescriptor Field, WireType Type, ArraySegment<byte> Bytes)
{
    /// <summary>A list of numbers may also be packed.</summary>
    public bool IsAsDeclared => Type == Wire.TypeOf(Field) || (Type == WireType.LengthDelimited && Field.IsRepeated && Field.FieldType != FieldType.Group);
}

/// <summary>Finds the fields in a message's bytes. Google.Protobuf reads whole messages only into generated classes.</summary>
internal static class Wire
{
    public static CodedInputStream Open(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count);

    /// <summary>What a stream on these bytes has yet to read.</summary>
    public static ArraySegment<byte> Rest(ArraySegment<byte> bytes, CodedInputStream input) => bytes[(int)(input.Position - bytes.Offset)..];

    /// <summary>Adds the fields that the type knows. Others, which a newer schema may have brought, are passed over.</summary>
    public static void Scan(MessageDescriptor type, ArraySegment<byte> message, List<WireField> fields)
    {
        using var input = Open(message);
        for (uint tag; (tag = input.ReadTag()) != 0;)
        {
            var start = Rest(message, input);
            input.SkipLastField();
            if (type.FindFieldByNumber(GetTagFieldNumber(tag)) is not { } field)
            {
                continue;
            }

            var (wire, bytes) = (GetTagWireType(tag), start[..^Rest(message, input).Count]);
            fields.Add(new WireField(field, wire, wire switch
            {
                WireType.LengthDelimited => bytes[(bytes.AsSpan().IndexOfAnyInRange((byte)0, (byte)0x7f) + 1)..],
                WireType.StartGroup => bytes[..^CodedOutputStream.ComputeTagSize(field.FieldNumber)],
                _ => bytes,
            }));
            if (fields.Count > MessageLimits.Items)
            {
                throw new InvalidDataException("too many items in one record");
            }
        }
    }

    /// <summary>A group, or a delimited field, is a message between two tags.</summary>
    public static bool HoldsMessage(FieldDescriptor field) => field.FieldType is FieldType.Message or FieldType.Group;

    public static WireType TypeOf(FieldDescriptor field) => field.FieldType switch
    {
        FieldType.Double or FieldType.Fixed64 or FieldType.SFixed64 => WireType.Fixed64,
        FieldType.Float or FieldType.Fixed32 or FieldType.SFixed32 => WireType.Fixed32,
        FieldType.String or FieldType.Bytes or FieldType.Message => WireType.LengthDelimited,
        FieldType.Group => WireType.StartGroup,
        _ => WireType.Varint,
    };
}
