using System.Globalization;
using Monitor.Detectors.Retrospective;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Test;

/// <summary>A tested series as text: the verdict, a table of its segments, and the diagnostics.</summary>
internal static class TestText
{
    public static string Of(TestedSeries tested)
    {
        IEnumerable<string> body = tested.Result.NotTestedBecause is null ? [.. Verdict.Of(tested), "", .. Table(tested), "", Diagnostics(tested)] : Verdict.Of(tested);
        string heading = $"{Spelling.Printable(tested.Series.Name)}: {Verdict.Count(tested.Result.Count, "value")}";
        return string.Join(Environment.NewLine, body.Select(line => $"  {line}".TrimEnd()).Prepend(heading));
    }

    private static IEnumerable<string> Table(TestedSeries tested)
    {
        var series = tested.Series;
        string Time(int index) => series.ShownTimeAt(index) is { } time ? Spelling.Moment(time) : "-";
        (string Heading, Func<Segment, string> Cell)[] times = [("from", segment => Time(segment.Start)), ("to", segment => Time(segment.Start + segment.Length - 1))];
        (string Heading, Func<Segment, string> Cell)[] columns =
        [
            .. tested.Result.Segments.Any(segment => series.TimeAt(segment.Start) is not null) ? times : [],
            ("index", segment => segment.Start.ToString(CultureInfo.InvariantCulture)),
            ("values", segment => segment.Length.ToString(CultureInfo.InvariantCulture)),
            ("standard deviation", segment => Spelling.Figure(segment.StandardDeviation)),
            ("kurtosis", segment => segment.Kurtosis?.ToString("F2", CultureInfo.InvariantCulture) ?? "-"),
        ];
        var cells = Array.ConvertAll(columns, column => tested.Result.Segments.Select(column.Cell).Prepend(column.Heading).ToArray());
        int[] widths = Array.ConvertAll(cells, column => column.Max(cell => cell.Length));
        return Enumerable.Range(0, cells[0].Length).Select(row => string.Join("  ", cells.Select((column, i) => column[row].PadLeft(widths[i]))));
    }

    private static string Diagnostics(TestedSeries tested)
    {
        static string P(TestOutcome? outcome) => outcome is { } known ? Verdict.PValue(known.PValue) : "undefined";
        return $"Whole series: Ljung-Box {P(tested.LjungBoxOnValues)} on the values, {P(tested.LjungBoxOnSquares)} on their squares; Jarque-Bera {P(tested.Normality)}.";
    }
}
