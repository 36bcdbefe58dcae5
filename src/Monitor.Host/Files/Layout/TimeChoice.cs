using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using static Monitor.Host.Files.Layout.TimeSigns;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds a table's time and how it is written.</summary>
internal sealed partial class TimeChoice(Table table, ReadOptions options, List<string> warnings)
{
    private readonly List<Column> candidates = [.. table.Columns.Except(options.ValueColumns.Concat(options.SeriesColumns).Select(table.Find).OfType<Column>())];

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
                $"{Excerpt.Of(first.Cells[0])} in {first} is not a time that can be read. "
                + "Name another column with --time, or give --time none to take the rows as they come."),
        };
        Warn(first, form);
        return new TimeColumns(form, clock is null ? [first] : [first, clock])
        {
            Order = options.DateOrder ?? (form == TimeForm.Written ? DateOrderChoice.Of(table, first, clock, warnings) : default),
            Unit = options.TimeUnit,
            ClockDigits = clock is null || clock.Kind == CellKind.Clock ? 0 : PartNames[3].Contains(clock.Key) && clock.LiesIn(0, 24) ? 2 : clock.Cells.Max(cell => cell.Length) > 4 ? 6 : 4,
        };
    }

    [GeneratedRegex("[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{2}")]
    private static partial Regex SomeDate();

    private Column? Likeliest()
    {
        int Rank(Column column) => RankOf(column, leadsValues: column.Index == 0 && table.OfKind(CellKind.Number).Skip(1).Any());

        // Of a start, an end and a time, the one that moves.
        return candidates.Where(column => Rank(column) > 0).OrderByDescending(Rank).ThenByDescending(column => column.Cells.Distinct().Skip(1).Any()).FirstOrDefault();
    }

    private int RankOf(Column column, bool leadsValues)
    {
        int byName = column.Key == "time" && !IsClock(column) ? 9 : ColumnWords.Time.Contains(column.Key) ? 8 : 0;
        bool isUntitledLead = leadsValues && column.Key.Length == 0;
        return column.Kind switch
        {
            CellKind.Date => Math.Max(byName, 6),
            CellKind.Number when IsRunTogether(column) => Math.Max(byName, SoundsLikeTime(column) || (leadsValues && column.IsMonotone) ? 5 : 0),
            CellKind.Number when IsEpoch(column) => Math.Max(byName, SoundsLikeTime(column) || (isUntitledLead && column.IsMonotone) ? 5 : 0),
            CellKind.Number when IsYear(column) || (IsYearAndMonth(column) && (SoundsLikeTime(column) || isUntitledLead)) || (IsSerial(column) && byName > 0) => 4,
            CellKind.Clock => 3,
            CellKind.Number when column.Name.Equals("time", StringComparison.OrdinalIgnoreCase) || (options.TimeUnit != TimeUnit.Auto && HoldsTimes(column)) => 2,

            // Chosen only to be refused: without its time a file that is newest first would be read backwards.
            CellKind.Text when byName > 0 => 1,
            _ => 0,
        };
    }

    private TimeColumns? Parts()
    {
        List<Column> parts = [];
        while (parts.Count < PartNames.Length
            && candidates.Except(parts).FirstOrDefault(column => PartNames[parts.Count].Contains(column.Key) && (parts.Count < 3 || column.IsWhole)) is { } next)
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
            TimeForm.Epoch when options.TimeUnit == TimeUnit.Auto && column.LiesIn(-1e8, 1e8) =>
                $"{column} is read as seconds since 1970. If it is not, give --time-unit or --time none.",
            TimeForm.Written when options.Messages.Mapping.Zone == TimeZoneInfo.Utc && column.Cells.Any(cell => DateScanner.TryScan(cell, out var date) && date.HasUnclearZone) =>
                $"{column} names a zone by letters that several zones use, and is read as UTC. Give the zone with --timezone.",
            _ => null,
        };
        warnings.AddRange(warning is null || warnings.Contains(warning) ? [] : [warning]);
    }
}
