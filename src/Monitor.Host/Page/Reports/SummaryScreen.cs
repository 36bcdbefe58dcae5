using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Page.Tuning;

namespace Monitor.Host.Page.Reports;

/// <summary>The opening of a replay's report: how much it paged, which series did and when, and what would help.</summary>
internal static class SummaryScreen
{
    public static Html Of(ReplaySummary summary, TimeAxis axis, IReadOnlyList<ReplayedSeries> drawn, ILookup<string, Trial> trials, bool hasOverrides)
    {
        var rows = drawn.Select((series, index) => new TimelineRow(
            series.Score.Name, $"#{ReportFile.AnchorOf(index)}", series.Strip.ToShapes(),
            series.Score.WasJudged ? Figures(series.Score.Pages, series.Score.ShareInIncident) : Html.Of($"<span>warm-up</span>")));
        var all = new TimelineRow("All series", null, Timeline.Bars(axis, summary.PageCounts.Bins), Figures(summary.Pages, summary.ShareInIncident));
        string leftOut = $"{drawn.Count} of {Parts.Count(summary.Ranking.Count, "series")} are drawn, those that page most. The top row counts all.";
        return Html.Of($"""
            <div class="card totals">{Totals(summary)}</div>
            <div class="summary">
            <div class="card">
            <div class="heading"><h2>Pages by series</h2>{Timeline.Legend(drawn.SelectMany(series => series.Strip.Tones))}</div>
            {Timeline.Of("ranking", axis, drawn.Count > 1 ? rows.Prepend(all) : rows, Html.Of($"""<span>pages</span><span class="wide" title="The share of its time in an incident">open</span>"""))}
            {(summary.Ranking.Count > drawn.Count ? Parts.Note(leftOut) : Html.None)}
            </div>
            {SuggestedOverrides.Best(summary, [.. drawn.Select(series => trials[series.Score.Name]).Where(tried => tried.Any())], hasOverrides)}
            </div>
            {UpsetList.Of(summary)}
            """);
    }

    private static Html Figures(long pages, double share) => Html.Of($"""<b>{Parts.Number(pages)}</b><span class="wide">{Parts.Share(share)}</span>""");

    private static Html Totals(ReplaySummary summary) => Parts.Facts(
        summary.Duration is { } duration
            ? Parts.Fact("Pages", $"{Parts.Rate(summary.PagesAWeek)} a week", $"{Parts.Number(summary.Pages)} in {Parts.Length(duration)}")
            : Parts.Fact("Pages", Parts.Number(summary.Pages), $"in {Parts.Count(summary.Readings, "value")} without times"),
        summary.Upsets is { Count: > 0 } upsets
            ? Parts.Fact("Upsets", Parts.Number(upsets.Count), $"they leave {Parts.Count(summary.Pages - upsets.Saved, "page")} for on-call")
            : Html.None,
        summary.AllowedAWeek is > 0 and var allowed
            ? Parts.Fact("False-alarm budget", $"{Parts.Rate(allowed)} a week", summary.PagesAWeek <= allowed ? "the pages are within it" : $"the pages are {Parts.Rate(summary.PagesAWeek / allowed)}× that")
            : Html.None,
        Parts.Fact("Time in an incident", Parts.Share(summary.ShareInIncident), "mean of the series"),
        Parts.Fact("Series that paged", $"{Parts.Number(summary.SeriesThatPaged)} of {Parts.Number(summary.Ranking.Count)}", summary is { Pages: > 0, Ranking: [var worst, _, ..] } ? $"most: {worst.Name}" : null));
}
