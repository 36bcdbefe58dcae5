using System.Globalization;
using System.Runtime.InteropServices;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>Takes a date or a time of day apart into numbers and words, without deciding which number is the day.</summary>
internal ref struct DateScanner(ReadOnlySpan<char> text)
{
    private const int Longest = 80;
    private const int MostDigits = 17;

    private readonly ReadOnlySpan<char> text = text;
    private WrittenDate date;
    private int at;

    public static bool TryScan(ReadOnlySpan<char> text, out WrittenDate date)
    {
        var scanner = new DateScanner(text is ['/', 'D', ..] ? FromMicrosoftJson(text) : text);
        bool scanned = text.Length <= Longest && scanner.TryScanAll();
        date = scanner.date;
        return scanned;
    }

    // Such as /Date(1709294400000+0100)/, where the count is in UTC whatever follows it.
    private static ReadOnlySpan<char> FromMicrosoftJson(ReadOnlySpan<char> text) => text is [_, _, 'a', 't', 'e', '(', .. var count, ')', '/']
        && EpochTime.TryParse(MemoryMarshal.Cast<char, ushort>(count is [_, .., '+' or '-', _, _, _, _] ? count[..^5] : count), TimeUnit.Ms, out var time)
        ? new DateTime(time.Ticks, DateTimeKind.Utc).ToString("O", CultureInfo.InvariantCulture)
        : text;

    private static long FractionOf(long digits, int length) => (long)Math.Round(digits * Math.Pow(10, 7 - length));

    private readonly char At(int index) => index < text.Length ? text[index] : '\0';

    private bool TryScanAll()
    {
        while (at < text.Length)
        {
            char c = text[at];
            bool understood = char.IsAsciiDigit(c) ? TryNumber()
                : char.IsLetter(c) ? TryWord()
                : date.HasClock && (text[at..].StartsWith(" - ") || (c is '-' or '\u2013' && at <= "00:00".Length)) ? SkipRest()
                : c is '+' or '-' && date.HasClock && TryOffset() ? true
                : c is '(' or '[' ? date.Offset is not null && SkipRest()
                : at++ > 0 && c is '/' or '-' or '.' or ' ' or ',' or ':' or '_' or '@' or '\'' or '\u00a0' or '\u202f';
            if (!understood)
            {
                return false;
            }
        }

        return true;
    }

    // The end of a period, or a zone's name after its offset.
    private bool SkipRest()
    {
        at = text.Length;
        return true;
    }

    private (long Value, int Length) ReadDigits()
    {
        int start = at;
        long value = 0;
        for (; char.IsAsciiDigit(At(at)) && at - start <= MostDigits; at++)
        {
            value = (value * 10) + (text[at] - '0');
        }

        return (value, at - start);
    }

    private bool TryNumber()
    {
        char before = at > 0 ? text[at - 1] : '\0';
        var (value, length) = ReadDigits();
        if (length <= 2 && date.Clock is null && StartsClock(before))
        {
            return TryClock(value);
        }

        if (length <= 2 && date.Clock is null && text[at..].TrimStart(' ') is ['a' or 'A' or 'p' or 'P', 'm' or 'M'] && date.Count <= 3)
        {
            date.Clock = ((int)value, 0, 0);
            return true;
        }

        date.HasDots |= before == '.' && date.Count == 1;
        date.MayBeMonthAlone |= before is '-' or '/' or ' ' && date.Count == 1;
        if (date.HasClock && before is '.' or ',' && date.Count == WrittenDate.MostNumbers)
        {
            date.Fraction = FractionOf(value, length);
            return true;
        }

        if ((date.Count, length) is (0, 17) or (3, 9 or 12))
        {
            int places = length == 12 ? 6 : 3;
            (value, long fraction) = Math.DivRem(value, (long)Math.Pow(10, places));
            (length, date.Fraction) = (length - places, FractionOf(fraction, places));
        }

        return (date.Count, length) switch
        {
            (0, 8 or 10 or 12 or 14) => TryPairs(value, length, firstLength: 4),
            (1, 3) => before is '-' or '/' && date.TryAddDayOfYear((int)value),
            (3, 4 or 6) when date.Clock is null && date.Month == 0 => TryPairs(value, length, firstLength: 2),
            _ => length <= 4 && date.TryAdd((int)value, length),
        };
    }

    // 15:30 and 15h30; and 15.30 after a whole date, as Oracle writes it.
    private readonly bool StartsClock(char before) => At(at) == ':'
        || (char.IsAsciiDigit(At(at + 1)) && char.IsAsciiDigit(At(at + 2))
            && (At(at) == 'h' || (At(at) == '.' && before == ' ' && date.Count == (date.Month == 0 ? 3 : 2))));

    // Digits run together, as in 20240131 or 093000.
    private bool TryPairs(long value, int length, int firstLength)
    {
        bool added = true;
        for (int part = firstLength; length > 0; part = 2)
        {
            length -= part;
            (long head, value) = Math.DivRem(value, (long)Math.Pow(10, length));
            added &= date.TryAdd((int)head, part);
        }

        return added;
    }

    private bool TryClock(long hour)
    {
        char mark = text[at++] == '.' ? '.' : ':';
        var (minute, minuteLength) = ReadDigits();
        (long second, int secondLength) = (0, 2);
        if (At(at) == mark)
        {
            at++;
            (second, secondLength) = ReadDigits();
            if (At(at) is '.' or ',' or ':' && char.IsAsciiDigit(At(at + 1)))
            {
                at++;
                var (fraction, length) = ReadDigits();
                date.Fraction = FractionOf(fraction, length);
            }
        }

        date.Clock = ((int)hour, (int)minute, (int)second);
        return minuteLength is 1 or 2 && secondLength is 1 or 2;
    }

    private bool TryOffset()
    {
        int length = text[(at + 1)..].IndexOfAnyExceptInRange('0', ':') is >= 0 and var stop ? stop + 1 : text.Length - at;
        bool isShort = length == 2 && date.Offset == 0;
        ReadOnlySpan<char> offset = isShort ? [text[at], '0', text[at + 1]] : text.Slice(at, length);
        if ((date.Clock is null && length < 5) || offset.Length < 3 || !IsoTime.TryOffset(MemoryMarshal.Cast<char, ushort>(offset), out long ticks))
        {
            return false;
        }

        (date.Offset, at) = (ticks, at + length);
        return true;
    }

    private bool TryWord()
    {
        int start = at;
        while (char.IsLetter(At(at)))
        {
            at++;
        }

        var word = text[start..at];
        if (word is "a" or "p" or "A" or "P" && At(at) == '.' && text[(at + 1)..].TrimStart() is ['m' or 'M', .. var rest])
        {
            word = word is "a" or "A" ? "am" : "pm";
            at = text.Length - rest.Length;
        }

        return DateWords.TryFind(word, out var meaning) && date.TryAdd(meaning.Kind, meaning.Number);
    }
}
