using System.Text;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Monitor.Host.Decoding.Json;

namespace Monitor.Host.Decoding.Protobuf;

/// <summary>Writes Protobuf's numbers, truth values, enumerations and times as JSON.</summary>
internal static class ProtobufScalars
{
    public static void Write(FieldDescriptor field, CodedInputStream input, JsonText json)
    {
        switch (field.FieldType)
        {
            case FieldType.Double:
                json.Number(input.ReadDouble());
                break;
            case FieldType.Float:
                json.Number(input.ReadFloat());
                break;
            case FieldType.Bool:
                json.Raw(input.ReadBool() ? "true"u8 : "false"u8);
                break;
            case FieldType.Enum:
                int number = input.ReadEnum();
                json.Text(Encoding.UTF8.GetBytes(field.EnumType.FindValueByNumber(number)?.Name ?? $"{number}"));
                break;
            case FieldType.UInt64 or FieldType.Fixed64:
                json.Formatted(field.FieldType == FieldType.UInt64 ? input.ReadUInt64() : input.ReadFixed64());
                break;
            default:
                json.Formatted(Whole(field.FieldType, input));
                break;
        }
    }

    /// <summary>A Timestamp in ISO 8601 and a Duration in seconds; false for any other type.</summary>
    public static bool TryWriteTime(MessageDescriptor type, ReadOnlySpan<byte> bytes, JsonText json)
    {
        switch (type.FullName)
        {
            case "google.protobuf.Timestamp":
                json.Raw("\""u8);
                json.Formatted(Timestamp.Parser.ParseFrom(bytes).ToDateTime(), "O");
                json.Raw("\""u8);
                return true;
            case "google.protobuf.Duration":
                var duration = Duration.Parser.ParseFrom(bytes);
                json.Number(duration.Seconds + (duration.Nanos / 1e9));
                return true;
            default:
                return false;
        }
    }

    private static long Whole(FieldType type, CodedInputStream input) => type switch
    {
        FieldType.Int32 => input.ReadInt32(),
        FieldType.UInt32 => input.ReadUInt32(),
        FieldType.SInt32 => input.ReadSInt32(),
        FieldType.SInt64 => input.ReadSInt64(),
        FieldType.Fixed32 => input.ReadFixed32(),
        FieldType.SFixed32 => input.ReadSFixed32(),
        FieldType.SFixed64 => input.ReadSFixed64(),
        _ => input.ReadInt64(),
    };
}
