using System.Buffers;
using System.Globalization;
using System.Numerics;

namespace Monitor.Host.Decoding.Json;

/// <summary>
/// JSON that another format is rewritten as, so that one field mapping serves all. Unlike the framework's writer it passes on
/// bytes that are not UTF-8, where replacing them would merge series of different names.
/// </summary>
internal sealed class JsonText
{
    private const int LongestScalar = 100;
    private const int LongestDecimal = 32;

    private static readonly SearchValues<byte> NeedEscapes = SearchValues.Create([(byte)'"', (byte)'\\', .. Enumerable.Range(0, ' ').Select(control => (byte)control)]);

    private readonly ArrayBufferWriter<byte> bytes = new();

    public ReadOnlySpan<byte> Written => bytes.WrittenSpan;

    public void Clear() => bytes.ResetWrittenCount();

    public void Raw(ReadOnlySpan<byte> text) => bytes.Write(text);

    /// <summary>A comma, unless this is the first item of its object or array.</summary>
    public void Separate() => Raw(Written[^1] is (byte)'{' or (byte)'[' ? [] : ","u8);

    public void Key(ReadOnlySpan<byte> name)
    {
        Separate();
        Text(name);
        Raw(":"u8);
    }

    public void Text(ReadOnlySpan<byte> text)
    {
        Raw("\""u8);
        for (int at; (at = text.IndexOfAny(NeedEscapes)) >= 0; text = text[(at + 1)..])
        {
            Raw(text[..at]);
            Raw(@"\u"u8);
            Formatted(text[at], "x4");
        }

        Raw(text);
        Raw("\""u8);
    }

    /// <summary>A number as it was written, which keeps all the digits of an identifier, or as JSON demands.</summary>
    public void Number(ReadOnlySpan<byte> text, double value)
    {
        var digits = text.TrimStart((byte)'-');
        int point = digits.IndexOfAnyExceptInRange((byte)'0', (byte)'9');
        bool isPlain = point < 0 || (point > 0 && digits[point..] is [(byte)'.', _, ..] && !digits[(point + 1)..].ContainsAnyExceptInRange((byte)'0', (byte)'9'));
        if (isPlain && digits is not [(byte)'0', not (byte)'.', ..])
        {
            Raw(text);
        }
        else
        {
            Number(value);
        }
    }

    /// <summary>JSON has no NaN or infinity, but a number too large for a double is read as not finite.</summary>
    public void Number<T>(T value)
        where T : INumberBase<T>
    {
        if (T.IsFinite(value))
        {
            Formatted(value);
        }
        else
        {
            Raw("1e999"u8);
        }
    }

    /// <summary>A decimal given by its digits in two's complement, most significant byte first. False where there are none, or too many.</summary>
    public bool TryDecimal(scoped ReadOnlySpan<byte> digits, int scale)
    {
        if (digits.Length is 0 or > LongestDecimal)
        {
            return false;
        }

        Formatted(new BigInteger(digits, isUnsigned: false, isBigEndian: true));
        Raw("e"u8);
        Formatted(-(long)scale);
        return true;
    }

    public void Formatted<T>(T value, string? format = null)
        where T : IUtf8SpanFormattable
    {
        value.TryFormat(bytes.GetSpan(LongestScalar), out int length, format, CultureInfo.InvariantCulture);
        bytes.Advance(length);
    }
}
