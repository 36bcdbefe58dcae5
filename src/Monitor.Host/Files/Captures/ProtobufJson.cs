using System.Globalization;
using System.Text.Json;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;
using Monitor.Host.Decoding.Protobuf;

namespace Monitor.Host.Files.Captures;

/// <summary>Turns Protobuf's JSON form back into the record that it stands for, so that a capture is read exactly as the daemon would read the topic.</summary>
internal static class ProtobufJson
{
    private static readonly Dictionary<string, MessageDescriptor> WellKnown =
        new[] { Timestamp.Descriptor, Duration.Descriptor, Struct.Descriptor, Value.Descriptor, ListValue.Descriptor }.ToDictionary(type => type.FullName);

    /// <summary>Null where the text is not the JSON form of this message.</summary>
    public static byte[]? ToRecord(MessageDescriptor type, ReadOnlySpan<byte> json)
    {
        try
        {
            using var document = JsonDocument.Parse(json.ToArray());
            var root = document.RootElement;
            byte[] record = Encode(type, root);
            return record.Length > 0 || root.EnumerateObject().All(member => SchemaPaths.Find(type, member.Name) is not null) ? record : null;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException or FormatException or OverflowException or InvalidProtocolBufferException or InvalidJsonException)
        {
            return null;
        }
    }

    private static byte[] Encode(MessageDescriptor type, JsonElement json)
    {
        if (WellKnown.TryGetValue(type.FullName, out var known))
        {
            return JsonParser.Default.Parse(json.GetRawText(), known).ToByteArray();
        }

        using MemoryStream bytes = new();
        using (CodedOutputStream output = new(bytes, bufferSize: 256))
        {
            var members = type.File.Name == "google/protobuf/wrappers.proto" ? [("value", json)] : json.EnumerateObject().Select(member => (member.Name, member.Value));
            foreach (var (name, value) in members)
            {
                if (value.ValueKind != JsonValueKind.Null && SchemaPaths.Find(type, name) is { } field)
                {
                    WriteField(output, field, value);
                }
            }
        }

        return bytes.ToArray();
    }

    private static void WriteField(CodedOutputStream output, FieldDescriptor field, JsonElement json)
    {
        IEnumerable<JsonElement> items = field.IsMap ? json.EnumerateObject().Select(entry => JsonSerializer.SerializeToElement(new { key = entry.Name, value = entry.Value }))
            : field.IsRepeated ? json.EnumerateArray()
            : [json];
        foreach (var item in items)
        {
            output.WriteTag(field.FieldNumber, Wire.TypeOf(field));
            WriteValue(output, field, item);
        }
    }

    private static void WriteValue(CodedOutputStream output, FieldDescriptor field, JsonElement json)
    {
        // Numbers may stand in quotes, and those of 64 bits always do.
        string text = Wire.HoldsMessage(field) ? "" : json.ToString();
        long Whole() => (long)(ulong)Int128.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);
        Action write = field.FieldType switch
        {
            FieldType.Message => () => output.WriteBytes(ByteString.CopyFrom(Encode(field.MessageType, json))),
            FieldType.Group => () => WriteGroup(output, field, json),
            FieldType.String => () => output.WriteString(text),
            FieldType.Bytes => () => output.WriteBytes(ByteString.FromBase64(text)),
            FieldType.Double => () => output.WriteDouble(double.Parse(text, CultureInfo.InvariantCulture)),
            FieldType.Float => () => output.WriteFloat(float.Parse(text, CultureInfo.InvariantCulture)),
            FieldType.Bool => () => output.WriteBool(bool.Parse(text)),
            FieldType.Enum => () => output.WriteInt64(field.EnumType.FindValueByName(text)?.Number ?? Whole()),
            FieldType.SInt32 or FieldType.SInt64 => () => output.WriteSInt64(Whole()),
            FieldType.Fixed32 or FieldType.SFixed32 => () => output.WriteSFixed32((int)Whole()),
            FieldType.Fixed64 or FieldType.SFixed64 => () => output.WriteSFixed64(Whole()),
            _ => () => output.WriteInt64(Whole()),
        };
        write();
    }

    private static void WriteGroup(CodedOutputStream output, FieldDescriptor field, JsonElement json)
    {
        // The stream has no other public way to write bytes without their length.
        Array.ForEach(Encode(field.MessageType, json), output.WriteRawTag);
        output.WriteTag(field.FieldNumber, WireFormat.WireType.EndGroup);
    }
}
