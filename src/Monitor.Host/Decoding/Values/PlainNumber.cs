using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Monitor.Host.Decoding.Values;

/// <summary>Numbers as programs write them, in UTF-8 or UTF-16: a sign, digits, a point, an exponent.</summary>
internal static class PlainNumber
{
    private const int LongestShort = 21;
    private const long RoomForADigit = 900_000_000_000_000_000;
    private const int LongestText = 400;
    private const long LargestExact = 1L << 53;

    private static readonly double[] PowersOfTen =
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20];

    /// <summary>Also reads NaN and the infinities, which the caller counts apart from text.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value) =>
        TryParseShort(text, '.', out value)
        || (IsWorthParsing(text) && (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) || IsInf(text, out value)));

    /// <inheritdoc cref="TryParse(ReadOnlySpan{byte}, out double)"/>
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        TryParseShort(MemoryMarshal.Cast<char, ushort>(text), '.', out value)
        || (IsWorthParsing(text) && (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) || IsInf(text, out value)));

    /// <summary>The common case: digits without an exponent, correctly rounded.</summary>
    public static bool TryParseShort<T>(ReadOnlySpan<T> text, char decimalMark, out double value)
        where T : IBinaryInteger<T>
    {
        value = 0;
        bool negative = text.Length > 0 && uint.CreateTruncating(text[0]) == '-';
        text = negative ? text[1..] : text;
        if (text.Length is 0 or > LongestShort)
        {
            return false;
        }

        long digits = 0;
        int mark = -1;
        for (int i = 0; i < text.Length; i++)
        {
            uint unit = uint.CreateTruncating(text[i]);
            if (unit - '0' <= 9 && digits < RoomForADigit)
            {
                digits = (digits * 10) + (unit - '0');
            }
            else if (unit == decimalMark && mark < 0 && text.Length > 1)
            {
                mark = i;
            }
            else
            {
                return false;
            }
        }

        value = Quotient(digits, PowersOfTen[mark < 0 ? 0 : text.Length - 1 - mark]);
        value = negative ? -value : value;
        return true;
    }

    // Digits beyond a double's go into the remainder, which is exact. Its share errs by 2^-52 of a last place at most,
    // while a decimal of 20 places that is not on a tie is 5^-20 / 2 of a last place away from it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Quotient(long digits, double power)
    {
        double rounded = digits, quotient = rounded / power;
        return digits <= LargestExact ? quotient : quotient + ((Math.FusedMultiplyAdd(-quotient, power, rounded) + (digits - (long)rounded)) / power);
    }

    // The framework's parser overlooks trailing NULs, which are the mark of a damaged record.
    private static bool IsWorthParsing<T>(ReadOnlySpan<T> text)
        where T : IBinaryInteger<T> => text.Length is > 0 and <= LongestText && !T.IsZero(text[^1]);

    private static bool IsInf<T>(ReadOnlySpan<T> text, out double value)
        where T : IBinaryInteger<T>
    {
        int sign = int.CreateTruncating(text[0]);
        text = sign is '-' or '+' ? text[1..] : text;
        value = sign == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        return text is [var i, var n, var f] && (int.CreateTruncating(i) | 0x20, int.CreateTruncating(n) | 0x20, int.CreateTruncating(f) | 0x20) is ('i', 'n', 'f');
    }
}
