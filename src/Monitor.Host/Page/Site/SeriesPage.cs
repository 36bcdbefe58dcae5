using Microsoft.AspNetCore.Http;
using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>The page that an alert links to: what changed, when and by how much, above the plots.</summary>
internal static class SeriesPage
{
    private const int CloseView = 200;
    private const int WholeView = 1_000_000;

    public static Sheet Answer(IFleet fleet, AlarmArchive alarms, AlertSettings alerts, Query query)
    {
        if (query.Find(fleet) is not { } detail)
        {
            return new Sheet("Unknown series", Html.Of($"""
                <div id="detail" data-live>
                <h1 class="name">{query.Series}</h1>
                <p class="lead">This instance does not watch this series of the monitor {query.Monitor}. It may have been forgotten, or have moved
                to another instance with its partition.</p>
                <p><a href="./">See the series that are here.</a></p>
                </div>
                """), StatusCodes.Status404NotFound);
        }

        var (monitor, series, status) = detail.Snapshot;
        var incidents = fleet.OpenIncidents();
        var episodes = SiteParts.Episodes(detail, incidents);
        var open = episodes.Where(episode => episode.IsOpen).ToList();
        var whole = SiteParts.PictureOf(detail, episodes);
        var picture = query.Last is { } last ? whole.Last(last) : open.Count > 0 ? whole.Around(open.Min(episode => episode.Start)) : whole;
        var together = (open.LastOrDefault() ?? episodes.LastOrDefault(episode => !episode.IsNotice)) is { } latest
            ? new Coincidence(new AlertEvent(monitor, series, latest.Latest), detail.History, Coincidence.Known(incidents, fleet.RecentEvents())).ToHtml(fleet)
            : Html.None;
        return new Sheet(series, Html.Of($"""
            <div id="detail" data-live>
            <p class="crumbs"><a href="./">Overview</a> / {monitor}</p>
            <h1><span class="name">{series}</span> {SiteParts.Badge(status)} {(status.IsRestless is null ? Html.None : Parts.Badge("plain", HabitText.NameOf(status.IsRestless)))}</h1>
            {ActionParts.MuteNotice(detail)}
            {(open.Count > 0 ? Html.Join(open.Select(episode => Incident(new AlertEvent(monitor, series, episode.Latest), detail, alerts))) : status.IsMuted ? Html.None : Quiet(status, episodes))}
            {AdviceNote.Of(fleet, detail, alerts.OptionsOf(monitor, series) ?? new SeriesOptions())}
            {together}
            {AtTheAlarm(detail, episodes, alarms)}
            {Views(detail.Snapshot, query.Last, open.Count > 0)}
            <div class="card">{SeriesPlots.All(picture)}</div>
            <h2>Now</h2>
            <div class="card">{Now(status, detail.History.Spread)}</div>
            {ActionParts.Log(detail)}
            {(episodes.Count > 0 ? Html.Of($"<h2>Changes</h2>{EpisodeTable.Of(episodes.Reverse())}") : Html.None)}
            </div>
            """));
    }

    private static Html Incident(AlertEvent alert, SeriesDetail detail, AlertSettings alerts) => Html.Of($"""
        <section class="card verdict {Spelling.Of(ChangeText.ToneOf(alert.Change))}">
        <p><strong>{ChangeText.Headline(alert.Change)}</strong> {alerts.Severity(alert)}{ChangeText.Meaning(alert.Change)}{(alert.Change.Escalation > 0 ? " It replaces an earlier page." : "")}</p>
        {Figures(alert.Change, detail.Snapshot.Status, detail.History.Spread)}
        {alerts.Actions(alert)}
        </section>
        """);

    private static Html Figures(ChangeEvent change, SeriesStatus status, SpreadHistory? spread) => Parts.Facts(
        Parts.Fact("Began", SiteParts.Ago(change.ChangeTime, change.ChangeIndex)),
        Parts.Fact("Alarm", Parts.When(change.OpenedTime, change.OpenedIndex), $"after {new Episode(change).Delay}"),
        Parts.Fact("Size", ChangeText.Levels(change), ChangeText.Interval(change)),
        change.Kind switch
        {
            ChangeKind.Variance when change.Explanation is not null => SpreadNow(spread),
            ChangeKind.Variance => Parts.Fact("Variance now", Parts.Times(status.VarianceRatio), "of the baseline"),
            ChangeKind.Kurtosis => Parts.Fact("Kurtosis now", Parts.Figure(status.Kurtosis)),
            _ => Html.None,
        });

    private static Html SpreadNow(SpreadHistory? spread) => spread is { Values: [.., var now] }
        ? Parts.Fact("Spread now", $"noise σ {Parts.Figure(now)}", $"usually {(spread.UsualLow > 0 ? Parts.Figure(spread.UsualLow) : "up")} to {Parts.Figure(spread.UsualHigh)}")
        : Html.None;

    private static Html AtTheAlarm(SeriesDetail detail, IReadOnlyList<Episode> episodes, AlarmArchive alarms)
    {
        if (episodes.LastOrDefault(episode => !episode.IsNotice) is not { } last)
        {
            return Html.None;
        }

        long held = detail.History.FirstIndex;
        return alarms.Around(new AlertEvent(detail.Snapshot.Monitor, detail.Snapshot.Series, last.Latest)) is { } copy && held > Math.Max(copy.FirstIndex, last.Start - CloseView)
            ? Html.Of($"""<div class="card kept">{SeriesPlots.CloseUp(SiteParts.PictureOf(detail, episodes, copy), "At the alarm")}</div>""")
            : last.IsOpen && held > last.Start ? Parts.Note("The change began before the oldest value that is still held.") : Html.None;
    }

    // A short incident is often over by the time someone follows its alert.
    private static Html Quiet(SeriesStatus status, IReadOnlyList<Episode> episodes) => episodes.LastOrDefault(episode => !episode.IsNotice)?.Latest is { } change
        ? Html.Of($"""
            <p class="lead">No incident is open. The last: {ChangeText.Badge(change)} from {Parts.When(change.ChangeTime, change.ChangeIndex)},
            {ChangeText.Outcome(change.Reason)} at {Parts.When(change.DetectedTime, change.DetectedIndex)}.</p>
            """)
        : Html.Of($"""<p class="lead">{(status.State == SeriesState.WarmingUp ? "There is too little history for an alarm yet." : "No incident is open.")}</p>""");

    private static Html Views(SeriesSnapshot series, int? last, bool changed)
    {
        string address = SeriesAddress.Page(series.Monitor, series.Series);
        return Html.Of($"""
            <div class="bar">
            <nav class="choices" aria-label="Values in view">
            {(changed ? SiteParts.Choice(address, "the change", last is null) : Html.None)}
            {SiteParts.Choice($"{address}&last={CloseView}", $"last {CloseView}", last == CloseView)}
            {SiteParts.Choice($"{address}&last={WholeView}", "all", last == WholeView || (last is null && !changed))}
            </nav>
            <a href="api/v1/history{SeriesAddress.Query(series.Monitor, series.Series)}">Download CSV</a>
            </div>
            """);
    }

    private static Html Now(SeriesStatus status, SpreadHistory? spread) => Parts.Facts(
        Parts.Fact("Last seen", SiteParts.Ago(status.LastTime, Math.Max(0, status.Count - 1))),
        Parts.Fact("Values analysed", Parts.Number(status.Count)),
        HabitText.Fact(status.IsRestless),
        SpreadNow(spread),
        Parts.Fact("Variance ratio", Parts.Times(status.VarianceRatio), status.IsRestless == true ? "of the typical" : "of the baseline"),
        Parts.Fact("Kurtosis", Parts.Figure(status.Kurtosis)),
        status.VariancePValue is null ? Html.None : Parts.Fact("Blockwise p, variance", Parts.Figure(status.VariancePValue)),
        status.KurtosisPValue is null ? Html.None : Parts.Fact("Blockwise p, kurtosis", Parts.Figure(status.KurtosisPValue)));
}
