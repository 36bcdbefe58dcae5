using System.Text;
using System.Text.Json;

namespace Monitor.Host.Files.Captures;

/// <summary>A record as <c>kcat -J</c> prints it, with the key and the timestamp that a bare payload lacks.</summary>
internal sealed record KcatEnvelope(string Topic, byte[] Key, byte[]? Payload, DateTime? Timestamp)
{
    private const long LatestTimestamp = 1L << 47;

    public static bool Begins(string text) => text.StartsWith("{\"topic\":", StringComparison.Ordinal)
        && text.Split('\n')[0] is var line && line.Contains("\"offset\":", StringComparison.Ordinal) && line.Contains("\"payload\":", StringComparison.Ordinal);

    public static KcatEnvelope? TryOpen(ReadOnlySpan<byte> line)
    {
        if (!line.StartsWith("{\"topic\":"u8))
        {
            return null;
        }

        try
        {
            var root = JsonElement.Parse(line);
            return !root.TryGetProperty("offset", out _) || !root.TryGetProperty("payload", out var payload) ? null : new KcatEnvelope(
                root.GetProperty("topic").GetString() ?? "",
                (root.TryGetProperty("key", out var key) ? BytesOf(key) : null) ?? [],
                BytesOf(payload),
                root.TryGetProperty("ts", out var ts) && ts.TryGetInt64(out long ms) && ms is > 0 and < LatestTimestamp
                    ? DateTimeOffset.FromUnixTimeMilliseconds(ms).UtcDateTime
                    : null);
        }
        catch (Exception fault) when (fault is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private static byte[]? BytesOf(JsonElement part) =>
        part.ValueKind == JsonValueKind.Null ? null : Encoding.UTF8.GetBytes(part.ValueKind == JsonValueKind.String ? part.GetString()! : part.GetRawText());
}
