using System.Numerics;
using System.Runtime.CompilerServices;

namespace Monitor.Host.Decoding.Values;

/// <summary>ISO 8601 in UTF-8 or UTF-16: a date, then perhaps a time after a T or a space, then perhaps a zone.</summary>
internal static class IsoTime
{
    private const int DateLength = 10;
    private const int NotDigits = -10_000;

    public static bool TryParse<T>(ReadOnlySpan<T> text, out WrittenTime time)
        where T : IBinaryInteger<T>
    {
        time = default;
        if (text.Length < DateLength || At(text, 4) != '-' || At(text, 7) != '-'
            || !WrittenTime.TryDate((Pair(text, 0) * 100) + Pair(text, 2), Pair(text, 5), Pair(text, 8), out long ticks))
        {
            return false;
        }

        int at = DateLength;
        long clock = 0, offset = 0;
        if (at < text.Length && !(At(text, at++) is 'T' or ' ' or 't' && TryClock(text, ref at, out clock)))
        {
            return false;
        }

        time = new WrittenTime(ticks + clock, IsUtc: at < text.Length);
        if (time.IsUtc && !TryOffset(text[at..], out offset))
        {
            return false;
        }

        time = time with { Ticks = time.Ticks - offset };
        return time.IsInRange;
    }

    /// <summary>Z, +01, +0100 or +01:00, perhaps after a space.</summary>
    public static bool TryOffset<T>(ReadOnlySpan<T> text, out long ticks)
        where T : IBinaryInteger<T>
    {
        ticks = 0;
        text = At(text, 0) == ' ' ? text[1..] : text;
        if (text.Length == 1)
        {
            return At(text, 0) is 'Z' or 'z';
        }

        int hours = Pair(text, 1);
        int minutes = text.Length switch { 3 => 0, 5 => Pair(text, 3), 6 when At(text, 3) == ':' => Pair(text, 4), _ => NotDigits };
        ticks = ((hours * 60L) + minutes) * TimeSpan.TicksPerMinute * (At(text, 0) == '-' ? -1 : 1);
        return At(text, 0) is '+' or '-' && hours is >= 0 and <= 18 && minutes is >= 0 and < 60;
    }

    private static bool TryClock<T>(ReadOnlySpan<T> text, ref int position, out long ticks)
        where T : IBinaryInteger<T>
    {
        int at = position + 5;
        int hour = Pair(text, position), minute = At(text, position + 2) == ':' ? Pair(text, position + 3) : NotDigits, second = 0;
        long fraction = 0;
        if (At(text, at) == ':')
        {
            second = Pair(text, at + 1);
            at += 3;
            if (At(text, at) is '.' or ',' && At(text, at + 1) - '0' <= 9)
            {
                for (int worth = (int)TimeSpan.TicksPerSecond / 10; At(text, ++at) - '0' is var digit and <= 9; worth /= 10)
                {
                    fraction += digit * worth;
                }
            }
        }

        position = at;
        ticks = (((hour * 3600L) + (minute * 60L) + second) * TimeSpan.TicksPerSecond) + fraction;

        // A leap second and the 24:00 that ends a day both roll over.
        return hour >= 0 && minute is >= 0 and < 60 && second is >= 0 and <= 60 && (hour < 24 || ticks == TimeSpan.TicksPerDay);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint At<T>(ReadOnlySpan<T> text, int index)
        where T : IBinaryInteger<T> => (uint)index < (uint)text.Length ? uint.CreateTruncating(text[index]) : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Pair<T>(ReadOnlySpan<T> text, int index)
        where T : IBinaryInteger<T>
    {
        uint tens = At(text, index) - '0', ones = At(text, index + 1) - '0';
        return tens <= 9 && ones <= 9 ? (int)((tens * 10) + ones) : NotDigits;
    }
}
