using System.Buffers;
using System.Text.Json;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Files.Captures;

/// <summary>Avro's own JSON wraps a union's value in an object with its type's name. Paths have no step for that, so it is taken off.</summary>
internal sealed class AvroJson(FieldMapping mapping)
{
    private readonly HashSet<string> named = mapping.Keys();

    // Where * stands for keys that hold objects, one such key is no type's name.
    private readonly bool hasKeyedObjects = mapping.Paths.Any(path => path.Steps.SkipLast(1).Any(step => step.Kind == StepKind.EveryKey));
    private readonly ArrayBufferWriter<byte> plain = new();

    /// <summary>What is not valid JSON is left for the decoder to refuse.</summary>
    public ReadOnlySpan<byte> Unwrap(ReadOnlySpan<byte> record)
    {
        plain.ResetWrittenCount();
        try
        {
            using (Utf8JsonWriter json = new(plain))
            {
                Write(JsonElement.Parse(record, new JsonDocumentOptions { MaxDepth = 2 * MessageLimits.Depth }), json);
            }

            return plain.WrittenSpan;
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return record;
        }
    }

    private JsonElement Branch(JsonElement value) =>
        value.ValueKind == JsonValueKind.Object && value.GetPropertyCount() == 1 && value.EnumerateObject().First() is var only
            && !named.Contains(only.Name) && NamesType(only) ? only.Value : value;

    private bool NamesType(JsonProperty member) => member.Name.Split('.')[0] is "boolean" or "int" or "long" or "float" or "double" or "bytes" or "string" or "array" or "map"
        || (member.Value.ValueKind == JsonValueKind.Object ? !hasKeyedObjects : member.Value.ValueKind == JsonValueKind.String && member.Name.Contains('.'));

    private void Write(JsonElement value, Utf8JsonWriter json)
    {
        if (value.ValueKind == JsonValueKind.Object)
        {
            json.WriteStartObject();
            foreach (var member in value.EnumerateObject())
            {
                json.WritePropertyName(member.Name);
                Write(Branch(member.Value), json);
            }

            json.WriteEndObject();
        }
        else if (value.ValueKind == JsonValueKind.Array)
        {
            json.WriteStartArray();
            value.EnumerateArray().ToList().ForEach(item => Write(Branch(item), json));
            json.WriteEndArray();
        }
        else
        {
            value.WriteTo(json);
        }
    }
}
