using System.Buffers;
using System.Buffers.Binary;
using System.Text.Json;
using Monitor.Host.Decoding.Json;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Registry;

/// <summary>A record that names its schema in a registry.</summary>
internal sealed class RegistryDecoder(RegistryOptions registry, FieldMapping mapping, TimeProvider time) : IMessageDecoder, IDisposable
{
    private const int MostForeignKeyIds = 3;

    // Registries count their schemas up from 1, or from 100,001.
    private const int LargestLikelyId = 1 << 24;

    private readonly SchemaCache schemas = new(registry, time);
    private readonly JsonDecoder decoder = new(mapping);
    private readonly JsonText json = new();
    private readonly JsonText wrapped = new();
    private readonly ArrayBufferWriter<byte> key = new();
    private readonly bool usesKey = mapping.Series?.Any(part => part.Text == FieldMapping.RecordKey) ?? true;
    private readonly HashSet<int> foreignKeyIds = [];

    public void Decode(in RawMessage message, IReadingReceiver receiver)
    {
        var plainKey = usesKey && TryReadKey(message) ? key.WrittenSpan : message.Key;
        if (ToJson(message.Value, message.Topic, "value", out var record) is var (reason, detail))
        {
            receiver.Reject(reason, detail);
        }
        else
        {
            decoder.Decode(new RawMessage(message.Topic, plainKey, WithFields(record), message.Timestamp), receiver);
        }
    }

    public void Dispose() => schemas.Dispose();

    // A schema may be a bare number or text, which then counts as the field named value.
    private ReadOnlySpan<byte> WithFields(ReadOnlySpan<byte> record)
    {
        if (record is not [var first, ..] || !"-0123456789\"nNI"u8.Contains(first))
        {
            return record;
        }

        wrapped.Clear();
        wrapped.Raw("{\"value\":"u8);
        wrapped.Raw(record);
        wrapped.Raw("}"u8);
        return wrapped.Written;
    }

    // A key that only happens to begin with a zero, such as a whole number, stays as it is. Once a few have shown that, the registry is spared the rest.
    private bool TryReadKey(in RawMessage message)
    {
        if (!RegistryFrame.IsOn(message.Key) || (message.Key.Length == sizeof(long) && foreignKeyIds.Count == MostForeignKeyIds))
        {
            return false;
        }

        bool isFramed = ToJson(message.Key, message.Topic, "key", out var keyJson) is null && TryJoin(keyJson);
        if (!isFramed && message.Key.Length == sizeof(long))
        {
            foreignKeyIds.Add(BinaryPrimitives.ReadInt32BigEndian(message.Key[1..]));
        }

        return isFramed;
    }

    private (RejectReason, string)? ToJson(ReadOnlySpan<byte> framed, string topic, string part, out ReadOnlySpan<byte> record)
    {
        record = RegistryFrame.Strip(framed);
        if (!RegistryFrame.IsOn(framed) || BinaryPrimitives.ReadInt32BigEndian(framed[1..]) is not (> 0 and var id))
        {
            return (RejectReason.Malformed, $"the record does not begin with byte 0 and a schema's id: {Excerpt.Of(framed)}");
        }

        var schema = schemas.Get(id, topic, part, mayBeChance: part == "key" && (framed.Length == sizeof(long) || id > LargestLikelyId));
        if (schema.Avro is null)
        {
            return schema.Fault is null ? null : (RejectReason.Malformed, schema.Fault);
        }

        var fault = new AvroReader(record, json).Rewrite(schema.Avro);
        record = json.Written;
        return fault is { } reason ? (reason, reason == RejectReason.TooLarge ? "nested too deeply, or too many items in one record" : $"the bytes do not fit schema {id}") : null;
    }

    // A key is a text or a number, or a record of a few.
    private bool TryJoin(ReadOnlySpan<byte> keyJson)
    {
        key.ResetWrittenCount();
        var reader = new Utf8JsonReader(keyJson);
        try
        {
            while (reader.Read())
            {
                if (reader.TokenType is JsonTokenType.String or JsonTokenType.Number)
                {
                    key.Write(key.WrittenCount > 0 ? "."u8 : []);
                    var room = key.GetSpan(reader.ValueSpan.Length);
                    key.Advance(reader.ValueIsEscaped ? reader.CopyString(room) : reader.ValueSpan.TryCopyTo(room) ? reader.ValueSpan.Length : 0);
                }
            }

            return true;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return false;
        }
    }
}
