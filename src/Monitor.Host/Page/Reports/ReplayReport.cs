using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Page.Tuning;

namespace Monitor.Host.Page.Reports;

/// <summary>Draws a replay: its summary, and behind that the series that page most, which are replayed again for their plots.</summary>
internal static class ReplayReport
{
    private const int MostTuned = 5;

    /// <param name="path">The HTML file to write.</param>
    /// <param name="source">The file that was replayed.</param>
    /// <param name="circumstances">The settings and the remarks.</param>
    /// <param name="monitor">The settings it was replayed under.</param>
    /// <param name="summary">What that gave.</param>
    /// <param name="spool">Its readings.</param>
    public static void Write(string path, string source, Circumstances circumstances, MonitorOptions monitor, ReplaySummary summary, ReadingSpool spool)
    {
        var axis = summary is { Duration: not null, FirstTime: { } first, LastTime: { } last }
            ? new TimeAxis(first.Ticks, last.Ticks, IsTime: true)
            : new TimeAxis(0, summary.Ranking.Max(score => score.Values), IsTime: false);
        List<ReplayedSeries> drawn = [.. summary.Ranking.Take(ReportFile.MostDrawn).Select(score => new ReplayedSeries(score, monitor.For(score.Name).Detection, axis))];
        Trace(drawn.ToDictionary(series => series.Score.Name), monitor, spool);

        var trials = OverrideTrials.Run(monitor, spool, [.. drawn.Take(MostTuned).Where(series => series.Score.Pages > 1).Select(series => series.ToNoisy())]);
        string span = summary.Duration is null ? "" : $", {Parts.Range(Parts.Place(summary.FirstTime, 0), Parts.Place(summary.LastTime, 0))}";
        ReportFile.Write(
            path,
            source,
            circumstances,
            $"Replayed: {Parts.Count(summary.Pages, "incident")} in {Parts.Count(summary.Ranking.Count, "series")}{span}.",
            SummaryScreen.Of(summary, axis, drawn, trials, hasOverrides: monitor.Overrides.Count > 0),
            [.. drawn.Select(series => (series.Score.Name, series.ToBody(SuggestedOverrides.All([.. trials[series.Score.Name]]))))]);
    }

    private static void Trace(Dictionary<string, ReplayedSeries> drawn, MonitorOptions monitor, ReadingSpool spool)
    {
        var table = new SeriesTable(monitor) { ValueTaken = (name, _, _) => drawn[name].CountValue() };
        table.MembershipChanged = (name, admitted) =>
        {
            if (admitted)
            {
                drawn[name].Begin(table.Find(name)!);
            }
        };
        spool.Replay(table, drawn.Keys.ToHashSet(), alert => drawn[alert.Series].Add(alert.Change));
        foreach (var series in drawn.Values)
        {
            series.End();
        }
    }
}
