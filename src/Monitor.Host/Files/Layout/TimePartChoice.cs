using System.Text.RegularExpressions;
using Monitor.Host.Decoding.Times;
using Monitor.Host.Files.Cells;

namespace Monitor.Host.Files.Layout;

/// <summary>Finds the columns that add to a year or a day: year, day of the year and hour, say, or a date and a time of day.</summary>
internal static partial class TimePartChoice
{
    private static readonly Dictionary<TimePartKind, string[]> Names = new()
    {
        [TimePartKind.Quarter] = ["quarter", "qtr", "quartal"],
        [TimePartKind.Month] = ["month", "mo", "mon", "mm", "monat"],
        [TimePartKind.Week] = ["week", "wk", "isoweek", "woche"],
        [TimePartKind.DayOfYear] = ["doy", "dayofyear", "yday", "yearday", "jday", "julianday", "julday", "julian", "ddd"],
        [TimePartKind.Day] = ["day", "dy", "dd", "tag"],
        [TimePartKind.Hour] = ["hour", "hr", "hh", "he", "hourending", "hourofday", "stunde", "heure", "hora"],
        [TimePartKind.Minute] = ["minute", "min", "mn", "mm"],
        [TimePartKind.Second] = ["second", "sec", "ss"],
    };

    private static readonly string[] BareClockNames = ["time", "uhrzeit", "zeit", "hora", "heure", "tijd", "timeofday", "hour", "hhmm", "hrmn", "hrmin", "hourminute", "hhmmss"];

    public static TimePart[] AfterYear(List<Column> free)
    {
        TimePart? Named(TimePartKind kind, double most) =>
            free.Find(column => Names[kind].Contains(column.Key) && (column.Kind == CellKind.Text || column.LiesIn(1, most))) is { } column ? new(kind, column) : null;

        var (month, day) = (Named(TimePartKind.Month, 12), Named(TimePartKind.Day, 367) is { Column.Kind: CellKind.Number } number ? number : null);
        TimePart[] toDay = month is not null && day is not null ? [month, day]
            : (Named(TimePartKind.DayOfYear, 367) ?? day) is { } ordinal ? [ordinal with { Kind = TimePartKind.DayOfYear }]
            : [];
        return toDay.Length > 0 ? [.. toDay, .. AfterDay([.. free.Except(toDay.Select(part => part.Column))])]
            : (month ?? Named(TimePartKind.Week, 53) ?? Named(TimePartKind.Quarter, 4)) is { } period ? [period]
            : [];
    }

    public static TimePart[] AfterDay(List<Column> free)
    {
        if (free.Find(IsClock) is not { } first)
        {
            return [];
        }

        List<TimePart> parts = [ClockOf(first)];
        while (parts[^1].Kind is TimePartKind.Hour or TimePartKind.Minute
            && free.Find(column => Names[parts[^1].Kind + 1].Contains(column.Key) && column.IsWhole && column.LiesIn(0, 60)) is { } next)
        {
            parts.Add(new TimePart(parts[^1].Kind + 1, next));
        }

        return [.. parts];
    }

    /// <summary>Columns that the user has named: each is the next smaller unit, unless its name or its cells say otherwise.</summary>
    public static TimePart[] Given(IEnumerable<Column> columns, bool afterYear)
    {
        List<TimePart> parts = [];
        foreach (var column in columns)
        {
            var previous = parts.Count > 0 ? parts[^1].Kind : afterYear ? (TimePartKind?)null : TimePartKind.Day;
            parts.Add(previous switch
            {
                >= TimePartKind.Second when previous == TimePartKind.Second || column.Numbers.Any(number => number > 60) => new(TimePartKind.Millisecond, column),
                null => AfterYear([column]) is [var named] ? named : new(column.Numbers.Any(number => number > 12) ? TimePartKind.DayOfYear : TimePartKind.Month, column),
                TimePartKind.Month => new(TimePartKind.Day, column),
                <= TimePartKind.Day => ClockOf(column) is { Kind: TimePartKind.BareMinutes } && column != columns.Last() ? new(TimePartKind.Hour, column) : ClockOf(column),
                _ => new(previous == TimePartKind.Hour ? TimePartKind.Minute : TimePartKind.Second, column),
            });
        }

        return [.. parts];
    }

    public static bool IsClock(Column column) => column.Kind == CellKind.Clock || IsHour(column)
        || (HoldsBareClocks(column) && (BareClockNames.Contains(column.Key) || (IsNamedAfterZone(column) && column.HasUsualStep && column.MostlyRunsOneWay)));

    public static bool HoldsBareClocks(Column column) => TimeSigns.Mostly(column, cell => BareClock().IsMatch(TimePart.WithoutPointZero(cell)));

    /// <summary>The milliseconds of a time. A column named ms may be a measurement, so that one must follow the time and tell its rows apart.</summary>
    public static TimePart? Milliseconds(Table table, TimeColumns time, List<Column> free)
    {
        bool RefinesTime(Column column) => column.Index == time.Columns.Max(part => part.Index) + 1 && column.HasUsualStep && table.SharesTimes(time.Columns);
        var found = free.Find(column => column.Key is "millitm" or "millisecond" || (column.Key is "ms" or "msec" or "milli" or "millis" or "milliseconds" && RefinesTime(column)));
        return found is { IsWhole: true } && found.LiesIn(0, 999) ? new TimePart(TimePartKind.Millisecond, found) : null;
    }

    private static bool IsNamedAfterZone(Column column) => DateWords.TryFind(column.Name, out var word) && word.Kind is DateWordKind.Zone or DateWordKind.UnclearZone;

    private static bool IsHour(Column column) => Names[TimePartKind.Hour].Contains(column.Key) && (column.IsWhole || column.Key == "hour") && column.LiesIn(0, 24);

    // Numbers that come round again without passing 24 are hours under any name.
    private static TimePart ClockOf(Column column) => new(
        column.Kind == CellKind.Clock ? TimePartKind.Clock
            : IsHour(column) || (column.IsWhole && column.Numbers.Max() is > 0 and <= 24 && column.Cells.All(cell => cell.Length <= 2) && column.Repeats) ? TimePartKind.Hour
            : DigitsOf(column)
                switch
            { > 6 => TimePartKind.BareMilliseconds, > 4 => TimePartKind.BareSeconds, _ => TimePartKind.BareMinutes },
        column);

    // The most that its cells have, but for a slip or a total.
    private static int DigitsOf(Column column) =>
        column.Cells.Select(cell => TimePart.WithoutPointZero(cell).ToString().Count(char.IsAsciiDigit)).OrderDescending().ElementAtOrDefault(column.Cells.Count > 10 ? 1 : 0);

    // 930, 093000, 093000250, 09.30.00 or 09.30.
    [GeneratedRegex(@"^(?:[0-9]|[0-2]?[0-9]?(?:[0-5][0-9]){1,2}|[0-2][0-9](?:[0-5][0-9]){2}[0-9]{3}|[0-2]?[0-9]\.[0-5][0-9]\.[0-5][0-9]|(?!0\.)[0-2]?[0-9]\.[0-5][0-9])$")]
    private static partial Regex BareClock();
}
