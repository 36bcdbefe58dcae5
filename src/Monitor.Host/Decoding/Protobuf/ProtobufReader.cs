using Google.Protobuf.Reflection;
using Monitor.Host.Decoding.Json;
using static Google.Protobuf.WireFormat;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>Rewrites a Protobuf message as JSON, within the limits on messages.</summary>
internal sealed class ProtobufReader(WantedFields wanted, JsonText json)
{
    private const int LongestJson = 16 << 20;

    // Every scalar's default is written as zeros.
    private static readonly byte[] Zeros = new byte[sizeof(double)];

    private readonly List<WireField>?[] fieldsAtDepth = new List<WireField>?[MessageLimits.Depth];
    private readonly JsonText mapKey = new();

    /// <exception cref="InvalidDataException">A limit is passed.</exception>
    public void Rewrite(MessageDescriptor type, ArraySegment<byte> message)
    {
        json.Clear();
        WriteMessage(type, message, 0);
    }

    // Of several values the last counts, also among the members of a oneof; the parts of a message are joined.
    private static ArraySegment<byte>? ValueOf(FieldDescriptor field, List<WireField> present)
    {
        ArraySegment<byte>? value = null;
        List<byte>? joined = null;
        foreach (var (other, _, bytes) in present)
        {
            if (other == field && value is { } earlier && Wire.HoldsMessage(field))
            {
                (joined ??= [.. earlier]).AddRange(bytes.AsSpan());
            }
            else if (other == field || (other.ContainingOneof is { } choice && choice == field.ContainingOneof))
            {
                (value, joined) = (other == field ? bytes : default(ArraySegment<byte>?), null);
            }
        }

        return joined is null ? value : new ArraySegment<byte>([.. joined]);
    }

    private static ArraySegment<byte> DefaultOf(FieldDescriptor field) => new(Zeros, 0, Wire.TypeOf(field) == WireType.LengthDelimited ? 0 : Zeros.Length);

    private static bool HasChangedType(FieldDescriptor field, List<WireField> present) => present.Exists(other => other.Field == field && !other.IsAsDeclared);

    private List<WireField> Scan(MessageDescriptor type, ArraySegment<byte> message, int depth)
    {
        var fields = depth < fieldsAtDepth.Length ? fieldsAtDepth[depth] ??= [] : throw new InvalidDataException($"nested more than {MessageLimits.Depth} deep");
        fields.Clear();
        Wire.Scan(type, message, fields);
        return json.Written.Length <= LongestJson ? fields : throw new InvalidDataException("too many items in one record");
    }

    private void WriteMessage(MessageDescriptor type, ArraySegment<byte> message, int depth)
    {
        var present = Scan(type, message, depth);
        bool isSound = present.TrueForAll(field => field.IsAsDeclared);
        if (isSound && TryWriteAsPlainValue(type, present, depth))
        {
            return;
        }

        json.Raw("{"u8);
        foreach (var (name, field) in wanted.Of(type))
        {
            if (!isSound && HasChangedType(field, present))
            {
                // A filter would pass such records over without a word.
                if (wanted.IsFilteredOn(field))
                {
                    throw new InvalidOperationException("A filter's field is not of its declared type.");
                }

                // No path finds a value in this, so only a reading that needs the field is rejected.
                json.Key(name);
                json.Raw(field is { IsRepeated: true, IsMap: false } ? "{}"u8 : "[]"u8);
            }
            else if (field.IsRepeated)
            {
                json.Key(name);
                WriteRepeated(field, present, depth);
            }
            else if (ValueOf(field, present) is var value && (value is not null || !field.HasPresence))
            {
                // A sender leaves out a zero, unless the field is optional.
                json.Key(name);
                WriteValue(field, value ?? DefaultOf(field), depth);
            }
        }

        json.Raw("}"u8);
    }

    // Some well-known messages stand for a number, an object or a list.
    private bool TryWriteAsPlainValue(MessageDescriptor type, List<WireField> present, int depth)
    {
        if (depth > 0 && type.File.Name == "google/protobuf/wrappers.proto" && type.FindFieldByNumber(1) is { } wrapped)
        {
            WriteValue(wrapped, ValueOf(wrapped, present) ?? DefaultOf(wrapped), depth);
            return true;
        }

        if (depth > 0 && type.FullName == "confluent.type.Decimal" && (type.FindFieldByNumber(1), type.FindFieldByNumber(3)) is ({ } digits, { } scale))
        {
            using var input = Wire.Open(ValueOf(scale, present) ?? DefaultOf(scale));
            return json.TryDecimal(ValueOf(digits, present) is { Count: > 0 } bytes ? bytes : Zeros, input.ReadInt32());
        }

        if (type.File.Name != "google/protobuf/struct.proto" || wanted.SpellsOutStructs)
        {
            return false;
        }

        if (type.FindFieldByNumber(1) is { IsRepeated: true } items)
        {
            WriteRepeated(items, present, depth);
        }
        else if (present is [.., { Field.FieldType: not FieldType.Enum } kind])
        {
            WriteValue(kind.Field, kind.Bytes, depth);
        }
        else
        {
            json.Raw("null"u8);
        }

        return true;
    }

    private void WriteRepeated(FieldDescriptor field, List<WireField> present, int depth)
    {
        json.Raw(field.IsMap ? "{"u8 : "["u8);
        foreach (var (other, wire, bytes) in present)
        {
            if (other == field && field.IsMap)
            {
                WriteEntry(field.MessageType, bytes, depth + 1);
            }
            else if (other == field && wire == Wire.TypeOf(field))
            {
                json.Separate();
                WriteValue(field, bytes, depth);
            }
            else if (other == field)
            {
                WritePacked(field, bytes);
            }
        }

        json.Raw(field.IsMap ? "}"u8 : "]"u8);
    }

    private void WritePacked(FieldDescriptor field, ArraySegment<byte> bytes)
    {
        using var input = Wire.Open(bytes);
        while (!input.IsAtEnd)
        {
            json.Separate();
            ProtobufScalars.Write(field, json.Written.Length <= LongestJson ? input : throw new InvalidDataException("too many items in one record"), json);
        }
    }

    private void WriteEntry(MessageDescriptor entry, ArraySegment<byte> bytes, int depth)
    {
        var present = Scan(entry, bytes, depth);
        if (!present.TrueForAll(field => field.IsAsDeclared))
        {
            throw new InvalidOperationException("A map's entry is not of its declared type.");
        }

        var (key, value) = (entry.Fields[1], entry.Fields[2]);
        var keyBytes = ValueOf(key, present) ?? DefaultOf(key);
        if (key.FieldType != FieldType.String)
        {
            using var input = Wire.Open(keyBytes);
            mapKey.Clear();
            ProtobufScalars.Write(key, input, mapKey);
        }

        json.Key(key.FieldType == FieldType.String ? keyBytes : mapKey.Written);
        WriteValue(value, ValueOf(value, present) ?? DefaultOf(value), depth);
    }

    private void WriteValue(FieldDescriptor field, ArraySegment<byte> bytes, int depth)
    {
        if (field.FieldType is FieldType.String or FieldType.Bytes)
        {
            json.Text(field.FieldType == FieldType.String ? bytes : "(bytes)"u8);
        }
        else if (!Wire.HoldsMessage(field))
        {
            using var input = Wire.Open(bytes);
            ProtobufScalars.Write(field, input, json);
        }
        else if (!ProtobufScalars.TryWriteTime(field.MessageType, bytes, json))
        {
            WriteMessage(field.MessageType, bytes, depth + 1);
        }
    }
}
