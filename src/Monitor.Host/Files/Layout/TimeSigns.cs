using System.Text.RegularExpressions;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>What a column's name and first cells say about the kind of time it may hold.</summary>
internal static partial class TimeSigns
{
    /// <summary>From the year to the second.</summary>
    public static string[][] PartNames { get; } =
    [
        ["year", "yr", "yyyy", "yy", "jahr"], ["month", "mo", "mon", "mm", "monat"], ["day", "dy", "dd", "tag"],
        ["hour", "hr", "hh", "stunde"], ["minute", "min", "mn", "mm"], ["second", "sec", "ss"],
    ];

    /// <summary>Whether a column of numbers holds times of some sort, and so is no series. Ts may be a temperature.</summary>
    public static bool HoldsTimes(Column column) => column.Kind == CellKind.Number
        && ((ColumnWords.Time.Contains(column.Key) && column.Key != "ts") || (SoundsLikeTime(column) && (IsEpoch(column) || IsRunTogether(column))));

    public static bool SoundsLikeTime(Column column) => column.Key is "t" or "dt" or "day" or "month" or "period" || ColumnWords.Time.Contains(column.Key)
        || column.Key.Contains("time", StringComparison.Ordinal) || column.Key.Contains("date", StringComparison.Ordinal)
        || column.Name.EndsWith("_at", StringComparison.Ordinal) || column.Name.EndsWith(".ts", StringComparison.Ordinal);

    /// <summary>From 1980 to 2100, in any unit.</summary>
    public static bool IsEpoch(Column column) => Enumerable.Range(0, 4).Any(unit => column.LiesIn(3e8 * Math.Pow(1000, unit), 4.1e9 * Math.Pow(1000, unit)));

    /// <summary>Such as 20240113, perhaps with minutes or seconds.</summary>
    public static bool IsRunTogether(Column column) => column.Cells.Count > 0 && 10 * column.Cells.Count(IsRunTogether) >= 9 * column.Cells.Count;

    public static bool IsYear(Column column) => (PartNames[0].Contains(column.Key) || column.Key is "date" or "datum") && column.LiesIn(1000, 2200);

    public static bool IsYearAndMonth(Column column) =>
        column.Key != "time" && column.IsWhole && column.LiesIn(180_001, 220_012) && column.Numbers.All(number => number < 10_000 || number % 100 is >= 1 and <= 12);

    /// <summary>A spreadsheet's days. Under any name but date they need a long fraction, to tell them from seconds.</summary>
    public static bool IsSerial(Column column) => column.LiesIn(10_000, 80_000)
        && (column.Key.StartsWith("dat", StringComparison.Ordinal) || (column.LiesIn(35_000, 50_000) && column.Cells.Any(cell => cell.Length > 9)));

    /// <summary>Dates without a time of day.</summary>
    public static bool IsDay(Column column) => (column.Kind == CellKind.Date || (IsRunTogether(column) && (SoundsLikeTime(column) || column.Key.Length == 0)))
        && column.Cells.All(cell => DateScanner.TryScan(cell, out var date) && (!date.TryClock(out long clock) || clock == 0));

    public static bool IsClock(Column column) => column.Kind == CellKind.Clock
        || (column is { Key: "time" or "uhrzeit", Cells.Count: > 0 } && column.Cells.All(BareClock().IsMatch))
        || (column is { Key: "hour", IsWhole: true } && column.LiesIn(0, 24));

    private static bool IsRunTogether(string cell) =>
        cell.Length is 8 or 12 or 14 && cell[..2] is "18" or "19" or "20" && DateScanner.TryScan(cell, out var date) && date.TryResolve(DateOrder.Ymd, out _);

    // 930, 093000 or 09.30.00.
    [GeneratedRegex(@"^(?:[0-9]|[0-2]?[0-9]?(?:[0-5][0-9]){1,2}|[0-2]?[0-9]\.[0-5][0-9]\.[0-5][0-9])$")]
    private static partial Regex BareClock();
}
