using System.Buffers;
using System.Buffers.Text;
using System.Text.Json;
using Monitor.Host.Decoding.Json;

namespace Monitor.Host.Decoding.Connect;

/// <summary>Spells Kafka Connect's decimals, which are two's complement in base64, as plain numbers. The text lasts until the next call.</summary>
internal sealed class ConnectDecimal
{
    private const int MostBytes = 32;

    private readonly JsonText number = new();

    private static ReadOnlySpan<byte> Unreadable => "(no decimal in base64)"u8;

    public ReadOnlySpan<byte> Spell(scoped ReadOnlySpan<byte> base64, int scale)
    {
        Span<byte> bytes = stackalloc byte[MostBytes];
        return Base64.DecodeFromUtf8(base64, bytes, out _, out int length) == OperationStatus.Done ? OfBytes(bytes[..length], scale) : Unreadable;
    }

    /// <summary>For a column without a fixed scale, whose value is an object with <c>scale</c> and <c>value</c>.</summary>
    /// <param name="rest">Valid JSON, from the start of that object on.</param>
    public ReadOnlySpan<byte> SpellWithScale(scoped ReadOnlySpan<byte> rest)
    {
        var reader = new Utf8JsonReader(rest);
        try
        {
            var parts = JsonElement.ParseValue(ref reader);
            return OfBytes(parts.GetProperty("value").GetBytesFromBase64(), parts.GetProperty("scale").GetInt32());
        }
        catch (Exception fault) when (fault is InvalidOperationException or KeyNotFoundException or FormatException)
        {
            return Unreadable;
        }
    }

    private ReadOnlySpan<byte> OfBytes(scoped ReadOnlySpan<byte> bytes, int scale)
    {
        number.Clear();
        return number.TryDecimal(bytes, scale) ? number.Written : Unreadable;
    }
}
