using System.Runtime.InteropServices;
using Monitor.Host.Decoding.Values;

namespace Monitor.Host.Decoding.Times;

/// <summary>Takes a time apart as a <see cref="TimePattern"/> directs. What the pattern leaves out is that of 1970-01-01 00:00.</summary>
internal ref struct PatternScanner(ReadOnlySpan<char> text)
{
    private ReadOnlySpan<char> rest = text;
    private int year = 1970;
    private int month = 1;
    private int day = 1;
    private int weekday = 1;
    private int dayOfYear;
    private int week;
    private int hour;
    private int minute;
    private int second;
    private long fraction;
    private long? offset;
    private DateWordKind half;

    /// <summary>A blank stands for any run of blanks.</summary>
    public bool TryLiteral(char literal)
    {
        bool isBlank = char.IsWhiteSpace(literal), fits = isBlank || rest.StartsWith(literal);
        rest = isBlank ? rest.TrimStart() : rest[(fits ? 1 : 0)..];
        return fits;
    }

    public bool TryDirective(char directive) => directive switch
    {
        'Y' or 'G' => TryNumber(4, 1000, 9999, out year),
        'y' => TryNumber(2, 0, 99, out int pair) && (year = WrittenDate.FullYear(pair)) > 0,
        'm' => TryNumber(2, 1, 12, out month),
        'd' or 'e' => TryNumber(2, 1, 31, out day),
        'j' => TryNumber(3, 1, 366, out dayOfYear),
        'V' => TryNumber(2, 1, 53, out week),
        'u' => TryNumber(1, 1, 7, out weekday),
        'H' => TryNumber(2, 0, 24, out hour),
        'I' => TryNumber(2, 1, 12, out hour),
        'M' => TryNumber(2, 0, 59, out minute),
        'S' => TryNumber(2, 0, 60, out second),
        'f' => TryFraction(),
        'z' => TryOffset(),
        'Z' => TryZone(),
        'b' or 'B' => DateWords.TryFind(Word(), out var word) && word.Kind == DateWordKind.Month && (month = word.Number) > 0,
        'p' => DateWords.TryFind(Word(), out var word) && (half = word.Kind) is DateWordKind.Morning or DateWordKind.Afternoon,
        'a' or 'A' => !Word().IsEmpty,
        _ => TryLiteral(directive),
    };

    public readonly bool TryFinish(out WrittenTime time)
    {
        bool exists = week > 0 ? WrittenDate.TryWeek(year, week, weekday, out long ticks)
            : dayOfYear > 0 ? WrittenDate.TryDayOfYear(year, dayOfYear, out ticks)
            : WrittenTime.TryDate(year, month, day, out ticks);
        int hours = half == DateWordKind.Filler ? hour : (hour % 12) + (half == DateWordKind.Afternoon ? 12 : 0);
        time = new WrittenTime(ticks + new TimeSpan(hours, minute, second).Ticks + fraction - (offset ?? 0), IsUtc: offset is not null);
        return exists && rest.IsEmpty && time.IsInRange;
    }

    private bool TryNumber(int mostDigits, int least, int most, out int number)
    {
        int length = number = 0;
        for (; length < mostDigits && length < rest.Length && char.IsAsciiDigit(rest[length]); length++)
        {
            number = (number * 10) + (rest[length] - '0');
        }

        rest = rest[length..];
        return length > 0 && number >= least && number <= most;
    }

    private bool TryFraction()
    {
        int before = rest.Length;
        for (long worth = TimeSpan.TicksPerSecond / 10; TryNumber(1, 0, 9, out int digit); worth /= 10)
        {
            fraction += digit * worth;
        }

        return rest.Length < before;
    }

    private bool TryOffset()
    {
        int length = rest.IsEmpty ? 0 : rest[1..].IndexOfAnyExceptInRange('0', ':') is >= 0 and var stop ? stop + 1 : rest.Length;
        bool read = IsoTime.TryOffset(MemoryMarshal.Cast<char, ushort>(rest[..length]), out long ticks);
        offset = ticks;
        rest = rest[length..];
        return read;
    }

    // Letters that are unknown, or that several zones use, leave the time on the local clock.
    private bool TryZone()
    {
        var letters = Word();
        offset ??= DateWords.TryFind(letters, out var word) && word.Kind == DateWordKind.Zone ? word.Number * TimeSpan.TicksPerMinute : null;
        return !letters.IsEmpty;
    }

    private ReadOnlySpan<char> Word()
    {
        int length = 0;
        while (length < rest.Length && char.IsLetter(rest[length]))
        {
            length++;
        }

        var word = rest[..length];
        rest = rest[length..];
        return word;
    }
}
