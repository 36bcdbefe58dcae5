using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Decoding.Values;
using Monitor.Host.Files.Cells;
using Monitor.Sinks.Events;
using static Monitor.Host.Files.Layout.TimePartChoice;
using static Monitor.Host.Files.Layout.TimeSigns;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds a table's time and how it is written.</summary>
internal sealed class TimeChoice(Table table, ReadOptions options, List<string> warnings)
{
    private const int MostColumns = 6;

    private readonly List<Column> candidates = [.. table.Columns.Except(options.ValueColumns.Concat(options.SeriesColumns).Select(table.Find).OfType<Column>())];
    private readonly TimeFormat? format = options.Messages.Mapping.TimeFormat;

    public TimeColumns? Choose()
    {
        if (options.TimeColumns is [ReadOptions.None])
        {
            return null;
        }

        Column[] given = [.. options.TimeColumns.Select(name => table.Require(name, "--time"))];
        var time = given.Length > MostColumns ? throw new UsageException("--time: give at most six columns, from the year to the second.")
            : Formatted(given) ?? (given.Length > 1 ? Describe(given[0], Given(given[1..], afterYear: given[0].LiesIn(1000, 9999))) : Found(given.FirstOrDefault()));
        if (given is [{ Kind: CellKind.Date } moment, { IsWhole: true } fraction] && time?.Form == TimeForm.Written && !IsDay(moment) && fraction.LiesIn(0, 999) && !IsClock(fraction))
        {
            time = time with { Parts = [new(TimePartKind.Millisecond, fraction)] };
        }
        else if (time is { Form: not TimeForm.Formatted } && given.Length < 2 && Milliseconds(table, time, candidates) is { } milliseconds)
        {
            time = time with { Parts = [.. time.Parts, milliseconds] };
        }

        WarnOfUnread(time);
        return time;
    }

    public TimeColumns Describe(Column first, TimePart[] parts)
    {
        if (WeekFormat(first) is { } weeks)
        {
            return new TimeColumns(TimeForm.Formatted, first, parts) { Format = weeks };
        }

        var found = first.Kind == CellKind.Number && options.TimeUnit == TimeUnit.Auto ? OtherCount(first) : null;
        var form = first.Kind switch
        {
            CellKind.Clock => TimeForm.ClockAlone,
            CellKind.Date or CellKind.Missing when !LacksYear(first) => TimeForm.Written,
            CellKind.Number when parts is [{ Kind: <= TimePartKind.DayOfYear }, ..] => TimeForm.Year,
            CellKind.Number when options.TimeUnit != TimeUnit.Auto => TimeForm.Epoch,
            CellKind.Number when IsRunTogether(first) => TimeForm.Written,
            CellKind.Number when IsYear(first) => TimeForm.Year,
            CellKind.Number when IsYearAndMonth(first) => TimeForm.YearAndMonth,
            CellKind.Number => found is null ? TimeForm.Epoch : TimeForm.Formatted,
            _ => throw Refusal(first, "is not a time that can be read. Give its spelling with --time-format, another column with --time, or --time none to take the rows as they come."),
        };
        var clock = parts is [{ Kind: TimePartKind.Clock } part] ? part.Column : null;
        var time = new TimeColumns(form, first, parts)
        {
            Order = options.DateOrder ?? (form == TimeForm.Written ? DateOrderChoice.Of(table, first, clock, warnings) : default),
            Unit = options.TimeUnit,
            Format = found,
        };
        Warn(DoubtOf(time));
        return WithZone(time);
    }

    private static string FirstYearOf(Column column) =>
        EpochTime.TryConvert(column.Numbers[0], TimeUnit.Auto, out var first) ? $", from the year {new DateTime(first.Ticks).Year}" : "";

    private UsageException Refusal(Column column, string cause) => table.File.Error(
        table.Sample.First(row => row.KindAt(column.Index) == column.Kind).Line, $"{Excerpt.Of(column.Cells is [var cell, ..] ? cell : "")} in {column} {cause}");

    // The columns that the user's format reads: those given, else one, else two neighbours. An export need not keep the format of its monitor's messages.
    private TimeColumns? Formatted(Column[] given)
    {
        bool Fits(Column[] columns) => 2 * table.Sample.Count(row => format.TryRead(string.Join(' ', columns.Select(column => row[column.Index])), out _)) > table.Sample.Count;
        if (format is null)
        {
            return null;
        }

        IEnumerable<Column[]> trials = given.Length > 0 ? [given, given[..1]]
            : [.. candidates.OrderByDescending(SoundsLikeTime).Select(column => new[] { column }), .. candidates.Zip(candidates.Skip(1), (left, right) => new[] { left, right })];
        if (trials.FirstOrDefault(Fits) is not [var first, .. var rest])
        {
            return options.HasMapping ? null
                : throw Refusal(given.FirstOrDefault() ?? Likeliest() ?? candidates.Find(LooksLikeTime) ?? table.Columns[0], $"does not fit --time-format {Excerpt.Of(format.Text)}.");
        }

        TimePart[] parts = rest.Length > 0 ? [.. rest.Select(column => new TimePart(TimePartKind.Text, column))]
            : given.Length > 1 ? Given(given[1..], afterYear: false)
            : format is TimePattern { HasClock: false } ? AfterDay(Without(first)) : [];
        return WithZone(new TimeColumns(TimeForm.Formatted, first, parts) { Format = format });
    }

    private TimeColumns? Found(Column? given)
    {
        if ((given ?? (options.HasMapping ? table.Find(options.Messages.Mapping.Time.Text) : null) ?? Likeliest()) is not { } first)
        {
            return null;
        }

        // The time of day alone is of little use where the table also has the day.
        return IsYear(first) ? Describe(first, AfterYear(Without(first)))
            : IsClock(first) && Without(first).Find(IsDay) is { } day ? Describe(day, AfterDay([first, .. Without(day)]))
            : Describe(first, IsDay(first) ? AfterDay(Without(first)) : []);
    }

    private List<Column> Without(Column taken) => candidates.FindAll(column => column != taken);

    // Of a start, an end and a time, the one that moves.
    private Column? Likeliest() => candidates.Select(column => (Column: column, Rank: RankOf(column))).Where(entry => entry.Rank > 0)
        .OrderByDescending(entry => entry.Rank).ThenByDescending(entry => entry.Column.Cells.Distinct().Skip(1).Any()).FirstOrDefault().Column;

    private int RankOf(Column column)
    {
        int byName = column.Key == "time" && !IsClock(column) ? 9 : ColumnWords.Time.Contains(column.Key) ? 8 : 0;
        bool hasValues = table.OfKind(CellKind.Number).Skip(1).Any(), isUntitledLead = hasValues && column.Index == 0 && column.Key.Length == 0;
        return column.Kind switch
        {
            _ when WeekFormat(column) is not null => 5,
            CellKind.Date when !LacksYear(column) => Math.Max(byName, 6),
            CellKind.Number when IsRunTogether(column) => Math.Max(byName, SoundsLikeTime(column) || (hasValues && column.MostlyRunsOneWay) ? 5 : 0),
            CellKind.Number when IsEpoch(column) || ((SoundsLikeTime(column) || isUntitledLead) && column.LiesIn(1e17, 1e18) && OtherCount(column) is not null) =>
                Math.Max(byName, SoundsLikeTime(column) || (isUntitledLead && column.MostlyRunsOneWay) ? 5 : hasValues && RunsLikeEpoch(column) ? 2 : 0),
            CellKind.Number when IsYear(column) || (IsYearAndMonth(column) && (SoundsLikeTime(column) || isUntitledLead)) || (byName > 0 && OtherCount(column) is not null) => 4,
            CellKind.Clock => 3,
            CellKind.Number when column.Name.Equals("time", StringComparison.OrdinalIgnoreCase) || (options.TimeUnit != TimeUnit.Auto && HoldsTimes(column)) => 2,

            // Chosen only to be refused: without its time a file that is newest first would be read backwards.
            CellKind.Text or CellKind.Date when byName > 0 => 1,
            _ => 0,
        };
    }

    private TimeColumns WithZone(TimeColumns time)
    {
        var (zone, doubt) = options.HasZone || time.Form == TimeForm.Epoch ? default : time.Columns.Select(HeaderZone.Of).FirstOrDefault(named => named != default);
        Warn(doubt);
        return time with { Zone = zone };
    }

    private string? DoubtOf(TimeColumns time) => (time.Form, time.First) switch
    {
        (TimeForm.ClockAlone, var column) => $"{column} has times of day without a date. They are put on the days from 1970-01-01.",
        (TimeForm.Formatted, var column) =>
            $"{column} is read as {time.Format!.Description}. If it counts from 1970, give --time-unit {Spelling.Of(EpochTime.UnitOf(column.Numbers[0]))}.",
        (TimeForm.Epoch, var column) when options.TimeUnit == TimeUnit.Auto && !IsEpoch(column) =>
            $"{column} is read as a count since 1970{FirstYearOf(column)}. If that is wrong, give --time-unit, --time-format or --time none.",
        (TimeForm.Epoch, var column) when options.TimeColumns.Count == 0 && !options.HasMapping && column.Key.Length > 0 && !SoundsLikeTime(column) =>
            $"{column} is read as the time, counted from 1970. If it is a value, give --time none.",
        (TimeForm.Written, var column) when !options.HasZone && column.Cells.Any(cell => DateScanner.TryScan(cell, out var date) && date is { HasUnclearZone: true, Offset: null }) =>
            $"{column} names a zone by letters that several zones use, and is read as UTC. Give the zone with --timezone.",
        _ => null,
    };

    // Elapsed times that only rise lose nothing by being left out.
    private void WarnOfUnread(TimeColumns? time)
    {
        var unused = candidates.Except(time?.Columns ?? []).Where(column => column.Cells.Count > 0);
        if (time is null && unused.FirstOrDefault(column => LooksLikeTime(column) || column.Kind == CellKind.Date
            || (IsPartOfTime(column) && column.IsMonotone && column.Numbers[0] > column.Numbers[^1])
            || (HoldsTimes(column) && !(column.IsMonotone && column.Numbers[0] < Math.Min(column.Numbers[^1], 1e5)))) is { } unread)
        {
            Warn($"{Excerpt.Of(unread.Cells[0])} in {unread} is not a time that can be read, so the rows are taken as they come. Give --time with --time-format.");
        }
        else if (time is not null && unused.FirstOrDefault(column => (IsPartOfTime(column) || (HoldsBareClocks(column) && column.Numbers.Any(number => number >= 100) && column.MostlyRunsOneWay))
            && table.SharesTimes(time.Columns) && !table.SharesTimes([.. time.Columns, column])) is { } part)
        {
            Warn($"{Excerpt.Of(part.Cells[0])} in {part} is not read as part of the time, so rows share their times. Give --time for each part, with --time-format.");
        }
    }

    private void Warn(string? warning) => warnings.AddRange(warning is null || warnings.Contains(warning) ? [] : [warning]);
}
