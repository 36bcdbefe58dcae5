using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds a table's time and how it is written.</summary>
internal sealed partial class TimeChoice(Table table, ReadOptions options, List<string> warnings)
{
    private static readonly string[][] PartNames =
        [["year", "yr", "yyyy", "yy", "jahr"], ["month", "mo", "mon", "mm", "monat"], ["day", "dy", "dd", "tag"], ["hour", "hr", "hh", "stunde"], ["minute", "min", "mn", "mm"], ["second", "sec", "ss"]];

    private readonly List<Column> candidates = [.. table.Columns.Except(options.ValueColumns.Concat(options.SeriesColumns).Select(table.Find).OfType<Column>())];

    /// <summary>Whether a column of numbers holds times of some sort, and so is no series.</summary>
    public static bool HoldsTimes(Column column) => column.Kind == CellKind.Number
        && ((ColumnWords.Time.Contains(column.Key) && column.Key != "ts") || (SoundsLikeTime(column) && (IsEpoch(column) || IsRunTogether(column))));

    public TimeColumns? Choose()
    {
        if (options.TimeColumns is [ReadOptions.None])
        {
            return null;
        }

        Column[] given = [.. options.TimeColumns.Select(name => table.Require(name, "--time"))];
        if (given.Length > 1)
        {
            return given.Length > PartNames.Length ? throw new UsageException("--time: give at most six columns, from the year to the second.")
                : given.Length > 2 || given[0].LiesIn(1000, 9999) ? new TimeColumns(TimeForm.Parts, given)
                : Describe(given[0], given[1]);
        }

        var first = given.FirstOrDefault() ?? (options.HasMapping ? table.Find(options.Messages.Mapping.Time.Text) : null) ?? Likeliest();
        if (first is null && candidates.Find(column => column.Kind == CellKind.Text && column.Cells.All(SomeDate().IsMatch)) is { } unread)
        {
            warnings.Add($"{Excerpt.Of(unread.Cells[0])} in {unread} is not a time that can be read, so the rows are taken as they come.");
        }

        if (first is null || IsYear(first))
        {
            return first is null ? null : Parts() ?? Describe(first, null);
        }

        // The time of day alone is of little use where the table also has the day.
        var day = IsClock(first) ? candidates.Find(column => column != first && IsDay(column)) : null;
        return day is not null ? Describe(day, first) : Describe(first, IsDay(first) ? candidates.Find(column => column != first && IsClock(column)) : null);
    }

    public TimeColumns Describe(Column first, Column? clock)
    {
        var form = first.Kind switch
        {
            CellKind.Clock => TimeForm.ClockAlone,
            CellKind.Date or CellKind.Missing => TimeForm.Written,
            CellKind.Number when options.TimeUnit != TimeUnit.Auto => TimeForm.Epoch,
            CellKind.Number when IsRunTogether(first) => TimeForm.Written,
            CellKind.Number when IsYear(first) => TimeForm.Year,
            CellKind.Number when IsYearAndMonth(first) => TimeForm.YearAndMonth,
            CellKind.Number => IsSerial(first) ? TimeForm.SerialDays : TimeForm.Epoch,
            _ => throw table.File.Error(
                table.Sample.First(row => row.KindAt(first.Index) == first.Kind).Line,
                $"{Excerpt.Of(first.Cells[0])} in {first} is not a time that can be read. Name another column with --time, or give --time none to take the rows as they come."),
        };
        Warn(first, form);
        return new TimeColumns(form, clock is null ? [first] : [first, clock])
        {
            Order = options.DateOrder ?? (form == TimeForm.Written ? DateOrderChoice.Of(table, first, clock, warnings) : default),
            Unit = options.TimeUnit,
            ClockDigits = clock is null || clock.Kind == CellKind.Clock ? 0 : PartNames[3].Contains(clock.Key) && clock.LiesIn(0, 24) ? 2 : clock.Cells.Max(cell => cell.Length) > 4 ? 6 : 4,
        };
    }

    private static bool SoundsLikeTime(Column column) =>
        column.Key is "t" or "ts" or "dt" or "day" or "month" or "period" || column.Key.Contains("time", StringComparison.Ordinal) || column.Key.Contains("date", StringComparison.Ordinal)
        || ColumnWords.Time.Contains(column.Key) || column.Name.EndsWith("_at", StringComparison.Ordinal) || column.Name.EndsWith(".ts", StringComparison.Ordinal);

    // From 1980 to 2100, in any unit.
    private static bool IsEpoch(Column column) => Enumerable.Range(0, 4).Any(unit => column.LiesIn(3e8 * Math.Pow(1000, unit), 4.1e9 * Math.Pow(1000, unit)));

    private static bool IsRunTogether(Column column) => column.Cells.Count > 0 && 10 * column.Cells.Count(cell =>
        cell.Length is 8 or 12 or 14 && cell[..2] is "18" or "19" or "20" && DateScanner.TryScan(cell, out var date) && date.TryResolve(DateOrder.Ymd, out _)) >= 9 * column.Cells.Count;

    private static bool IsYear(Column column) => (PartNames[0].Contains(column.Key) || column.Key is "date" or "datum") && column.LiesIn(1000, 2200);

    private static bool IsYearAndMonth(Column column) =>
        column.Key != "time" && column.IsWhole && column.LiesIn(180_001, 220_012) && column.Numbers.All(number => number < 10_000 || number % 100 is >= 1 and <= 12);

    private static bool IsSerial(Column column) => column.LiesIn(10_000, 80_000)
        && (column.Key.StartsWith("dat", StringComparison.Ordinal) || (column.LiesIn(35_000, 50_000) && column.Cells.Any(cell => cell.Length > 9)));

    private static bool IsDay(Column column) => (column.Kind == CellKind.Date || (IsRunTogether(column) && (SoundsLikeTime(column) || column.Key.Length == 0)))
        && column.Cells.All(cell => DateScanner.TryScan(cell, out var date) && (!date.TryClock(out long clock) || clock == 0));

    private static bool IsClock(Column column) => column.Kind == CellKind.Clock
        || (column.Key is "time" or "uhrzeit" ? column.Cells.Count > 0 && column.Cells.All(BareClock().IsMatch) : column is { Key: "hour", IsWhole: true } && column.LiesIn(0, 24));

    [GeneratedRegex(@"^(?:[0-9]|[0-2]?[0-9]?(?:[0-5][0-9]){1,2}|[0-9][0-5][0-9]|[0-2]?[0-9]\.[0-5][0-9]\.[0-5][0-9])$")]
    private static partial Regex BareClock();

    [GeneratedRegex("[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2}")]
    private static partial Regex SomeDate();

    private Column? Likeliest()
    {
        bool hasOtherNumbers = table.OfKind(CellKind.Number).Skip(1).Any();
        int Rank(Column column) => column.Kind switch
        {
            CellKind.Date => column.Key == "time" && !IsClock(column) ? 9 : ColumnWords.Time.Contains(column.Key) ? 8 : 6,
            CellKind.Number when IsEpoch(column) || IsRunTogether(column) => column.Key == "time" ? 9 : ColumnWords.Time.Contains(column.Key) ? 8
                : SoundsLikeTime(column) || (column is { Index: 0, IsMonotone: true } && hasOtherNumbers && (column.Key.Length == 0 || IsRunTogether(column))) ? 5 : 0,
            CellKind.Number when IsYear(column) || ((SoundsLikeTime(column) || (column is { Index: 0, Key: "" } && hasOtherNumbers)) && IsYearAndMonth(column)) || (ColumnWords.Time.Contains(column.Key) && IsSerial(column)) => 4,
            CellKind.Clock => 3,
            CellKind.Number => column.Name.Equals("time", StringComparison.OrdinalIgnoreCase) || (options.TimeUnit != TimeUnit.Auto && HoldsTimes(column)) ? 2 : 0,
            CellKind.Text => ColumnWords.Time.Contains(column.Key) ? 1 : 0,
            _ => 0,
        };

        // Of a start, an end and a time, the one that moves.
        return candidates.Where(column => Rank(column) > 0).OrderByDescending(Rank).ThenByDescending(column => column.Cells.Distinct().Skip(1).Any()).FirstOrDefault();
    }

    private TimeColumns? Parts()
    {
        List<Column> parts = [];
        while (parts.Count < PartNames.Length && candidates.Except(parts).FirstOrDefault(column => PartNames[parts.Count].Contains(column.Key) && (parts.Count < 3 || column.IsWhole)) is { } next)
        {
            parts.Add(next);
        }

        return parts.Count > 1 && IsYear(parts[0]) ? new TimeColumns(TimeForm.Parts, [.. parts]) : null;
    }

    private void Warn(Column column, TimeForm form)
    {
        string? warning = form switch
        {
            TimeForm.ClockAlone => $"{column} has times of day without a date. They are put on the days from 1970-01-01.",
            TimeForm.SerialDays => $"{column} is read as a spreadsheet's count of days. If it counts seconds, give --time-unit s.",
            TimeForm.Epoch when options.TimeUnit == TimeUnit.Auto && column.LiesIn(-1e8, 1e8) => $"{column} is read as seconds since 1970. If it is not, give --time-unit or --time none.",
            TimeForm.Written when options.Messages.Mapping.Zone == TimeZoneInfo.Utc && column.Cells.Any(cell => DateScanner.TryScan(cell, out var date) && date.HasUnclearZone) =>
                $"{column} names a zone by letters that several zones use, and is read as UTC. Give the zone with --timezone.",
            _ => null,
        };
        warnings.AddRange(warning is null || warnings.Contains(warning) ? [] : [warning]);
    }
}
