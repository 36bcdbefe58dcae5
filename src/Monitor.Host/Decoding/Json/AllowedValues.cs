using System.Text;
using Monitor.Host.Decoding.Mapping;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Json;

/// <summary>What a filter or a quality flag accepts. Numbers match by value, so that 192 is 192.0.</summary>
internal sealed class AllowedValues(IReadOnlyList<string> allowed, bool ignoreCase)
{
    private readonly bool any = allowed.Contains(FieldMapping.AnyValue);
    private readonly byte[][] texts = [.. allowed.Select(Encoding.UTF8.GetBytes)];

    // Long identifiers that differ can be the same double.
    private readonly double[] numbers =
        [.. allowed.Select(text => PlainNumber.TryParse(text, out double number) ? number : double.NaN).Where(number => Math.Abs(number) < 1e15)];

    public bool Contains(TokenKind kind, ReadOnlySpan<byte> text)
    {
        if (kind is TokenKind.Absent or TokenKind.Null)
        {
            return false;
        }

        foreach (byte[] known in texts)
        {
            if (text.SequenceEqual(known) || (ignoreCase && Ascii.EqualsIgnoreCase(text, known)))
            {
                return true;
            }
        }

        return any || (kind == TokenKind.Number && PlainNumber.TryParse(text, out double number) && numbers.AsSpan().Contains(number));
    }
}
