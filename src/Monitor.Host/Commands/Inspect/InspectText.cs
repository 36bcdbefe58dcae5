using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Commands.Input;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Inspect;

/// <summary>What <c>inspect</c> found, for a person to read.</summary>
internal static class InspectText
{
    private const int MostShown = 100;

    private static readonly string[] Titles = ["series", "count", "skipped", "first", "last", "min", "max", "mean", "variance", "skewness", "kurtosis"];

    public static void Write(TextWriter output, CommandInput input, List<SeriesSummary> all)
    {
        void WriteFacts(IEnumerable<(string Subject, string Fact)> facts)
        {
            foreach (var (subject, fact) in facts)
            {
                output.WriteLine($"{subject,-11}{fact}");
            }
        }

        WriteFacts(Facts(input, all));
        output.WriteLine();
        List<string[]> rows = [Titles, .. all.Take(MostShown).Select(Cells)];
        int[] widths = [.. Titles.Select((_, column) => rows.Max(row => row[column].Length))];
        rows.ForEach(row => output.WriteLine(string.Join("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])))));
        if (all.Count > MostShown)
        {
            output.WriteLine($"and {Count(all.Count - MostShown)} more series; --format jsonl gives all.");
        }

        output.WriteLine();
        var groups = all.Where(series => series.Moments.Count > 0).GroupBy(series => series.Advise(input).ToString(), series => series.Name).ToList();
        WriteFacts(groups.Select(group => ("suggested", groups.Count == 1 ? group.Key : $"for {Hints.Names([.. group])}: {group.Key}")));
    }

    private static IEnumerable<(string, string)> Facts(CommandInput input, List<SeriesSummary> all)
    {
        var findings = input.File.Findings;
        var (transform, wrap) = (input.Monitor.Detection.Transform, input.Monitor.Detection.Wrap);
        var range = (all.Min(series => series.First.Time), all.Max(series => series.Last.Time));
        long equalTimes = all.Sum(series => series.EqualTimes);
        (string, string?)[] facts =
        [
            ("file", input.File.File.Name),
            ("encoding", input.File.File.Description),
            .. findings.Facts.Select(fact => (fact.Key, fact.Value)),
            ("transform", transform == Transform.None ? null : Spelling.Of(transform)),
            ("wrap", wrap?.ToString(CultureInfo.InvariantCulture)),
            ("from, to", range is ({ } first, { } last) ? $"{Spelling.Moment(first)} to {Spelling.Moment(last)}" : "no times"),
            ("same time", equalTimes > 0 ? $"{Count(equalTimes)} of the values share the time of the one before; all are used" : null),
            .. findings.Skipped.Describe().DefaultIfEmpty(all.Exists(series => series.Skipped > 0) ? "only what the warnings name" : "nothing").Select(cause => ("skipped", cause)),
            .. findings.Warnings.Select(warning => ("warning", warning)),
        ];
        return facts.Where(fact => fact.Item2 is not null)!;
    }

    private static string[] Cells(SeriesSummary series) =>
    [
        Spelling.Printable(series.Name), Count(series.Moments.Count), Count(series.Skipped),
        .. new[] { series.First.Value, series.Last.Value, series.Min, series.Max, series.Moments.Mean }.Select(value => Figure(value, "g7")),
        .. new[] { series.Moments.Variance, series.Moments.Skewness, series.Moments.Kurtosis }.Select(value => Figure(value, "g4")),
    ];

    private static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    private static string Figure(double value, string format) => double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "-";
}
