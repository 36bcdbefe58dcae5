using System.Text.RegularExpressions;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>What a column's name and first cells say about the kind of time it may hold.</summary>
internal static partial class TimeSigns
{
    private static readonly TimeFormat YearAndDay = new TimePattern("%Y%j");
    private static readonly TimeFormat[] YearAndWeek = [new TimePattern("%G%V"), new TimePattern("%G-%V"), new TimePattern("%G/%V")];

    /// <summary>Whether a column of numbers holds times of some sort, and so is no series. Ts may be a temperature.</summary>
    public static bool HoldsTimes(Column column) => column.Kind == CellKind.Number
        && ((ColumnWords.Time.Contains(column.Key) && column.Key != "ts") || (SoundsLikeTime(column) && (IsEpoch(column) || IsRunTogether(column))));

    public static bool SoundsLikeTime(Column column) =>
        column.Key is "t" or "dt" or "day" or "month" or "period" || ColumnWords.Time.Contains(column.Key) || TimeInName().IsMatch(column.Name);

    /// <summary>Whether it says when, and so cannot say of which series.</summary>
    public static bool IsPartOfTime(Column column) => ColumnWords.Time.Contains(column.Key) || ColumnWords.Period.Contains(column.Key) || Mostly(column, cell => SomeClock().IsMatch(cell));

    /// <summary>Text that a person would take for times.</summary>
    public static bool LooksLikeTime(Column column) => column.Kind == CellKind.Text && (IsPartOfTime(column) || Mostly(column, cell => SomeDate().IsMatch(cell))
        || ((SoundsLikeTime(column) || column.Index == 0) && Mostly(column, cell => SomeYearOrClock().IsMatch(cell)) && column.Cells.Distinct().Skip(2).Any()));

    /// <summary>From 1980 to 2100, each in any unit.</summary>
    public static bool IsEpoch(Column column) => IsEpoch(column, 3e8, 4.1e9);

    /// <summary>Whatever its name: counts that lead to recent years and run one way, evenly or as the first column.</summary>
    public static bool RunsLikeEpoch(Column column) => IsEpoch(column, 9.4e8, 2.2e9) && column.MostlyRunsOneWay && (column.Index == 0 || column.HasUsualStep);

    public static bool IsRunTogether(Column column) => Mostly(column, cell => RunTogether.TryRead(cell, out _));

    public static bool IsYear(Column column) => column.Key is "year" or "yr" or "yyyy" or "yy" or "jahr" or "date" or "datum" && column.LiesIn(1000, 2200);

    public static bool IsYearAndMonth(Column column) =>
        column.Key != "time" && column.IsWhole && column.LiesIn(180_001, 220_012) && column.Numbers.All(number => number < 10_000 || number % 100 is >= 1 and <= 12);

    /// <summary>What a column of numbers counts, if that is not the time since 1970.</summary>
    public static TimeFormat? OtherCount(Column column)
    {
        bool Fits(TimeFormat format) => Mostly(column, cell => format.TryRead(cell, out var time) && EpochTime.IsPlausible(time.Ticks));

        // As nanoseconds these are times in 1974 or 1990, and real ones of that age are whole minutes.
        bool areWholeMinutes = column.Cells.All(cell => long.TryParse(cell, out long count) && count % 60_000_000_000 == 0);
        return IsSerial(column) ? TimeFormat.Spreadsheet
            : column.Key != "time" && column.Cells.All(cell => cell.Length == 7) && Fits(YearAndDay) ? YearAndDay
            : areWholeMinutes && column.Cells.Count > 1 ? null
            : Array.Find([TimeFormat.Ticks, TimeFormat.FileTime], Fits);
    }

    /// <summary>Such as 2024-11, which only the column's name tells from a month.</summary>
    public static TimeFormat? WeekFormat(Column column) => column.Key is "week" or "yearweek" or "isoweek" or "woche" or "kalenderwoche"
        ? Array.Find(YearAndWeek, format => Mostly(column, cell => format.TryRead(cell, out var time) && EpochTime.IsPlausible(time.Ticks)))
        : null;

    /// <summary>Dates without a time of day.</summary>
    public static bool IsDay(Column column) => (column.Key is "date" or "datum" && column.IsWhole && IsSerial(column)) || IsWrittenDay(column);

    /// <summary>Such as Mar-14, Mar-15: where the month stays while the number moves, that number is no year.</summary>
    public static bool LacksYear(Column column)
    {
        List<int> months = [.. column.Cells.Distinct().Select(cell => DateScanner.TryScan(cell, out var date) && date.IsMonthAndPair ? date.Month : 0).Where(month => month > 0)];
        return 2 * months.Zip(months.Skip(1)).Count(pair => pair.First == pair.Second) > months.Count;
    }

    public static bool Mostly(Column column, Func<string, bool> holds) => column.Cells.Count > 0 && 10 * column.Cells.Count(holds) >= 9 * column.Cells.Count;

    private static bool IsEpoch(Column column, double first, double last) => column.Numbers.Count > 0
        && 10 * column.Numbers.Count(number => number / Math.Pow(1000, EpochTime.UnitOf(number) - TimeUnit.S) is var seconds &&
            seconds >= first && seconds <= last) >= 9 * column.Numbers.Count;

    private static bool IsWrittenDay(Column column) => (column.Kind == CellKind.Date || (IsRunTogether(column) && (SoundsLikeTime(column) || column.Key.Length == 0)))
        && column.Cells.All(cell => DateScanner.TryScan(cell, out var date) && (!date.TryClock(out long clock) || clock == 0));

    // Under any name but date they must be recent, and have a long fraction or small steps, to tell them from seconds.
    private static bool IsSerial(Column column) => column.LiesIn(10_000, 80_000) && (column.Key.StartsWith("dat", StringComparison.Ordinal)
        || (column.LiesIn(35_000, 50_000) && (column.Cells.Any(cell => cell.Length > 9) || column.MedianStep <= 7)));

    [GeneratedRegex(@"(?i:time|date|datum|stamp|epoch|(?:^|[_. ])(?:ts|utc|unix|ticks)$|_at$)|[a-z]At$")]
    private static partial Regex TimeInName();

    [GeneratedRegex("[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2}")]
    private static partial Regex SomeDate();

    [GeneratedRegex(@"^[0-2]?[0-9](?::[0-5][0-9](?::[0-5][0-9])?(?![:0-9A-F])| ?(?i:[ap]\.? ?m\.?|uhr)$)")]
    private static partial Regex SomeClock();

    [GeneratedRegex("(?<![0-9])(?:19|20)[0-9]{2}|[0-9]:[0-5][0-9]")]
    private static partial Regex SomeYearOrClock();
}
