using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

internal enum TimePartKind
{
    Quarter,
    Month,
    Week,
    DayOfYear,
    Day,
    Hour,
    Minute,
    Second,
    Millisecond,

    /// <summary>A time of day, such as 9:30 PM.</summary>
    Clock,

    /// <summary>Such as 0930 or 09.30.</summary>
    BareMinutes,

    /// <summary>Such as 093000 or 09.30.00.</summary>
    BareSeconds,

    /// <summary>Such as 093000250.</summary>
    BareMilliseconds,

    /// <summary>More of the text that a pattern reads.</summary>
    Text,
}

/// <summary>A column that makes a year or a day more exact.</summary>
internal sealed record TimePart(TimePartKind Kind, Column Column)
{
    public static bool TryNumber(ReadOnlySpan<char> cell, out double number) =>
        PlainNumber.TryParse(cell, out number) || (WrittenNumber.TrySplit(cell, out var written) && written.TryValue(DecimalMark.Comma, out number));

    /// <summary>As a whole number was before a program made a float of it.</summary>
    public static ReadOnlySpan<char> WithoutPointZero(ReadOnlySpan<char> cell) => cell is [.. var whole, '.', '0'] ? whole : cell;

    public static bool TryAddClock(ReadOnlySpan<char> cell, WrittenTime day, out WrittenTime time)
    {
        time = default;
        if (!DateScanner.TryScan(cell, out var clock) || !clock.IsClockAlone || !clock.TryClock(out long ticks))
        {
            return false;
        }

        time = new WrittenTime(day.Ticks + ticks - (clock.Offset ?? 0), day.IsUtc || clock.Offset is not null);
        return true;
    }

    public bool TryAdd(ReadOnlySpan<char> cell, ref WrittenTime time)
    {
        var midnight = new WrittenTime(time.Ticks - (time.Ticks % TimeSpan.TicksPerDay), IsUtc: false);
        if (Kind == TimePartKind.Text)
        {
            return true;
        }

        if (Kind == TimePartKind.Clock || (Kind >= TimePartKind.Hour && cell.Contains(':')))
        {
            return TryAddClock(cell, midnight, out time);
        }

        double number = NumberIn(WithoutPointZero(cell));
        if (number is not (>= 0 and <= 240_000))
        {
            return false;
        }

        bool exists = TryTicks(number, Kind is TimePartKind.Minute or TimePartKind.Second or TimePartKind.Millisecond ? time.Ticks : midnight.Ticks, out long ticks);
        time = new WrittenTime(ticks, IsUtc: time.IsUtc && Kind == TimePartKind.Millisecond);
        return exists;
    }

    private static bool TryAfter(long start, double count, long unit, double most, out long ticks)
    {
        ticks = start + (long)Math.Round(count * unit);
        return count <= most;
    }

    private double NumberIn(ReadOnlySpan<char> cell) => Kind switch
    {
        TimePartKind.Month when DateWords.TryFind(cell, out var word) && word.Kind == DateWordKind.Month => word.Number,
        TimePartKind.BareMilliseconds => int.TryParse(cell, out int count) ? count / 1000.0 : double.NaN,
        TimePartKind.BareMinutes or TimePartKind.BareSeconds =>
            int.TryParse(cell.Contains('.') ? cell.ToString().Replace(".", "", StringComparison.Ordinal) : cell, out int digits) ? digits : double.NaN,
        _ => TryNumber(cell.TrimStart("QWM"), out double number) ? number : double.NaN,
    };

    private bool TryTicks(double number, long start, out long ticks)
    {
        var (date, whole) = (new DateTime(start), (int)number * (Kind == TimePartKind.BareMinutes ? 100 : 1));
        return Kind switch
        {
            TimePartKind.Quarter => WrittenTime.TryDate(date.Year, (3 * whole) - 2, 1, out ticks),
            TimePartKind.Month => WrittenTime.TryDate(date.Year, whole, 1, out ticks),
            TimePartKind.Week => WrittenDate.TryWeek(date.Year, whole, 1, out ticks),
            TimePartKind.DayOfYear => WrittenDate.TryDayOfYear(date.Year, whole, out ticks)
                && TryAfter(ticks, Math.Round(number % 1 * 86_400), TimeSpan.TicksPerSecond, 86_400, out ticks),
            TimePartKind.Day => WrittenTime.TryDate(date.Year, date.Month, whole, out ticks),
            TimePartKind.Hour => TryAfter(start, number, TimeSpan.TicksPerHour, 24, out ticks),
            TimePartKind.Minute => TryAfter(start, number, TimeSpan.TicksPerMinute, 60, out ticks),
            TimePartKind.Second => TryAfter(start, number, TimeSpan.TicksPerSecond, 60, out ticks),
            TimePartKind.Millisecond => TryAfter(start, number, TimeSpan.TicksPerMillisecond, 999, out ticks),
            _ => TryAfter(start, (whole / 10_000 * 3600) + (whole / 100 % 100 * 60) + (whole % 100) + (number % 1), TimeSpan.TicksPerSecond, 86_400, out ticks)
                && whole / 100 % 100 < 60 && whole % 100 < 60,
        };
    }
}
