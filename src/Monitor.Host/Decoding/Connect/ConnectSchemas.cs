using System.Text.Json;
using Monitor.Host.Decoding.Mapping;

namespace Monitor.Host.Decoding.Connect;

/// <summary>The schemas that Kafka Connect's JSON converter puts beside each payload. The latest few are kept, since every record repeats one.</summary>
internal sealed class ConnectSchemas
{
    private const int MostKept = 16;

    private readonly List<(byte[] Json, ConnectType Type)> kept = [];

    public static FieldPath Path { get; } = FieldPath.OfKey("schema");

    public static bool MayDescribe(FieldMapping mapping) => mapping.Values.All(ConnectType.LeadsIntoPayload);

    /// <param name="rest">Valid JSON, from the start of the schema on.</param>
    public ConnectType At(ReadOnlySpan<byte> rest)
    {
        foreach (var (json, type) in kept)
        {
            if (rest.StartsWith(json))
            {
                return type;
            }
        }

        var reader = new Utf8JsonReader(rest);
        var parsed = ConnectType.Of(JsonElement.ParseValue(ref reader));
        kept.RemoveRange(0, kept.Count == MostKept ? 1 : 0);
        kept.Add((rest[..(int)reader.BytesConsumed].ToArray(), parsed));
        return parsed;
    }
}
