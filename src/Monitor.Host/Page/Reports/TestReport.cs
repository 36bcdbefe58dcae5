using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;

namespace Monitor.Host.Page.Reports;

/// <summary>A stretch of a tested series, with the figures that the command prints.</summary>
internal sealed record ReportSegment(int Start, int Length, double? StandardDeviation, double? Kurtosis);

/// <summary>Draws the results of a retrospective test.</summary>
internal sealed class TestReport
{
    private readonly List<(string Name, string Finding, Html Body)> changed = [];
    private readonly List<(string Name, string Finding, Html Body)> steady = [];
    private long seriesCount;
    private long changedCount;
    private long untestedCount;

    /// <param name="series">Its name.</param>
    /// <param name="transform">What has been made of the values already.</param>
    /// <param name="values">The tested values.</param>
    /// <param name="times">Their times, if they have any.</param>
    /// <param name="verdict">The result in words; each line is a paragraph.</param>
    /// <param name="segments">In order. Each but the first starts at a change point. A series that could not be tested has none.</param>
    public void Add(string series, Transform transform, IReadOnlyList<double> values, IReadOnlyList<DateTime>? times, string verdict, IReadOnlyList<ReportSegment> segments)
    {
        bool hasChanged = segments.Count > 1;
        (seriesCount, changedCount) = (seriesCount + 1, changedCount + (hasChanged ? 1 : 0));
        untestedCount += segments.Count == 0 ? 1 : 0;
        var sections = hasChanged ? changed : steady;
        if (sections.Count == ReportFile.MostDrawn)
        {
            return;
        }

        var picture = Picture.OfChangePoints(
            Trace.Of(new SeriesHistory(0, values, times)), transform, [.. segments.Skip(1).Select(segment => ((long)segment.Start, times?[segment.Start]))]);
        if (picture.Regimes.Count == segments.Count)
        {
            // A long series is drawn from bins, which straddle its change points. The bands take the exact figures.
            picture = picture.WithDeviations([.. segments.Select(segment => segment.StandardDeviation)]);
        }

        string finding = hasChanged ? Parts.Count(segments.Count - 1, "change point") : segments.Count == 0 ? "Not tested" : "No change point";
        var paragraphs = verdict.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries).Select(line => Html.Of($"<p>{line}</p>"));
        sections.Add((series, finding, Html.Of($"""
            <div class="card verdict {(hasChanged ? "changed" : "plain")}"><p><strong>{finding}</strong></p>{paragraphs}</div>
            <div class="card">{SeriesPlots.All(picture)}</div>
            {(segments.Any(segment => segment.Length > 0) ? Segments(segments, times) : Html.None)}
            """)));
    }

    /// <param name="path">The HTML file to write.</param>
    /// <param name="source">The file that was tested.</param>
    /// <param name="circumstances">The settings and the remarks.</param>
    public void Write(string path, string source, Circumstances circumstances)
    {
        var drawn = changed.Concat(steady).Take(ReportFile.MostDrawn).ToList();
        var contents = drawn.Count < 2 ? Html.None : Parts.Table(
            drawn.Index(),
            new("Series", series => Html.Of($"""<a class="name" href="#{ReportFile.AnchorOf(series.Index)}">{series.Item.Name}</a>""")),
            new("Finding", series => series.Item.Finding));
        ReportFile.Write(
            path,
            source,
            circumstances,
            Lead(),
            Html.Of($"{(seriesCount > drawn.Count ? Parts.Note($"{drawn.Count} of {Parts.Count(seriesCount, "series")} are drawn, those that changed first.") : Html.None)}{contents}"),
            [.. drawn.Select(series => (series.Name, series.Body))]);
    }

    private static Html Segments(IReadOnlyList<ReportSegment> segments, IReadOnlyList<DateTime>? times) => Parts.Table(
        segments.Where(segment => segment.Length > 0),
        new("From", segment => Parts.When(times?[segment.Start], segment.Start)),
        new("To", segment => Parts.When(times?[segment.Start + segment.Length - 1], segment.Start + segment.Length - 1)),
        new("Values", segment => Parts.Number(segment.Length), "number wide"),
        new("Standard deviation", segment => Parts.Figure(segment.StandardDeviation), "number"),
        new("Kurtosis", segment => Parts.Figure(segment.Kurtosis), "number"));

    private string Lead()
    {
        long tested = seriesCount - untestedCount;
        string found = tested == 0 ? ""
            : seriesCount == 1 ? "Tested as a whole."
            : $"Tested as a whole: change points in {Parts.Number(changedCount)} of {Parts.Count(tested, "series")}.";
        return untestedCount == 0 ? found : $"{found} {Parts.Count(untestedCount, "series")} could not be tested.".TrimStart();
    }
}
