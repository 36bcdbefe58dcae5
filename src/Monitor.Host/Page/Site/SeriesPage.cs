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
    private const int ChangesShown = 12;

    public static Sheet Answer(SiteView view, Query query)
    {
        var (fleet, alerts) = (view.Fleet, view.Alerts);
        var found = query.Find(fleet);
        var recorded = view.Events().Select(entry => entry.Alert).Where(alert => alert.Upset is null && alert.Series == query.Series && alert.Monitor == query.Monitor).ToList();
        if (found is not { } detail)
        {
            return NotInSight(view, query, Episode.From(recorded.Select(alert => alert.Change)));
        }

        var (monitor, series, status) = detail.Snapshot;
        var incidents = view.OpenIncidents();
        var episodes = SiteParts.Episodes(detail, incidents);
        var open = episodes.Where(episode => episode.IsOpen).ToList();
        var whole = SiteParts.PictureOf(detail, episodes);
        var picture = query.Last is { } last ? whole.Last(last) : open.Count > 0 ? whole.Around(open.Min(episode => episode.Start)) : whole;
        var all = Episode.From(recorded.Concat(detail.Events).Select(alert => alert.Change).Concat(open.Select(episode => episode.Latest)).Reverse().DistinctBy(IdentityOf));
        var together = (open.LastOrDefault() ?? episodes.LastOrDefault(episode => !episode.IsNotice)) is { } latest
            ? new Coincidence(new AlertEvent(monitor, series, latest.Latest), detail.History, Coincidence.Known(incidents, view.RecentEvents())).ToHtml(fleet)
            : Html.None;
        return new Sheet(series, Html.Of($"""
            <div id="detail" data-live>
            <p class="crumbs"><a href="./">Overview</a> / {monitor}</p>
            <h1><span class="name">{series}</span> {SiteParts.Badge(detail.Snapshot)} {(status.IsRestless is null ? Html.None : Parts.Badge("plain", HabitText.NameOf(status.IsRestless)))}</h1>
            {ActionParts.MuteNotice(detail)}
            {SiteParts.GateNotice(detail.Snapshot.Gate)}
            {(open.Count > 0 ? Html.Join(open.Select(episode => Incident(new AlertEvent(monitor, series, episode.Latest), detail, alerts))) : status.IsMuted ? Html.None : Quiet(status, episodes))}
            {open.Select(episode => UpsetParts.Membership(view, new AlertEvent(monitor, series, episode.Latest)))}
            {AdviceNote.Of(fleet, detail, alerts.OptionsOf(monitor, series) ?? new SeriesOptions())}
            {together}
            {AtTheAlarm(detail, episodes, view.Alarms)}
            {ControlPlots.Of(detail.Chart, whole.Marks)}
            {Views(detail, query.Last, open.Count > 0)}
            <div class="card">{SeriesPlots.All(picture)}</div>
            {(HasLongerLife(detail) ? Html.Of($"""<h2>Its whole life</h2><div class="card" id="life">{new LifePlots(detail.Life!, status.LastTime, all).ToHtml()}</div>""") : Html.None)}
            <h2>Now</h2>
            <div class="card">{Now(status, detail.History.Spread)}</div>
            {ActionParts.Log(detail)}
            {Changes(monitor, series, all)}
            </div>
            """));
    }

    // An alert's link must not say that a series is unknown while its partition is out of sight.
    private static Sheet NotInSight(SiteView view, Query query, IReadOnlyList<Episode> recorded)
    {
        bool isGone = view.Fleet.IsWhole;
        string cause = isGone
            ? $"The monitor {query.Monitor} does not watch this series. It may have been forgotten."
            : "This series is out of sight just now, so its state and its plots are not known. This page keeps trying.";
        return new Sheet(isGone ? "Unknown series" : query.Series!, Html.Of($"""
            <div id="detail" data-live>
            <h1 class="name">{query.Series}</h1>
            <p class="lead">{cause}</p>
            <p><a href="./">Go to the overview.</a></p>
            {Changes(query.Monitor!, query.Series!, recorded)}
            </div>
            """), isGone ? StatusCodes.Status404NotFound : StatusCodes.Status503ServiceUnavailable);
    }

    private static (long, DateTime?, ChangeKind, EventStatus, long) IdentityOf(ChangeEvent change) =>
        (change.OpenedIndex, change.OpenedTime, change.Kind, change.Status, change.DetectedIndex);

    private static bool HasLongerLife(SeriesDetail detail) => detail.Life is { Stretches.Count: > 1 } life && life.Count > detail.History.Values.Count;

    private static Html Changes(string monitor, string series, IReadOnlyList<Episode> episodes) => episodes.Count == 0 ? Html.None : Html.Of($"""
        <div class="bar"><h2>Changes</h2><a href="history{SeriesAddress.Query(monitor, series)}">See its history</a></div>
        {EpisodeTable.Of(episodes.OrderBy(episode => episode.Latest.OpenedTime).Reverse().Take(ChangesShown))}
        """);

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
        Parts.Fact(change.Status == EventStatus.Updated ? "Size at the update" : "Size at the alarm", ChangeText.Levels(change), ChangeText.Interval(change)),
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
        var kept = alarms.Around(new AlertEvent(detail.Snapshot.Monitor, detail.Snapshot.Series, last.Latest)) ?? detail.AtLatestAlarm;
        return kept is { } copy && held > Math.Max(copy.FirstIndex, last.Start - CloseView)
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

    private static Html Views(SeriesDetail detail, int? last, bool changed)
    {
        var series = detail.Snapshot;
        string held = detail.History.FirstIndex > 0 ? $"last {Parts.Number(detail.History.Values.Count)}" : "all";
        string address = SeriesAddress.Page(series.Monitor, series.Series);
        return Html.Of($"""
            <div class="bar">
            <nav class="choices" aria-label="Values in view">
            {(changed ? SiteParts.Choice(address, "the change", last is null) : Html.None)}
            {SiteParts.Choice($"{address}&last={CloseView}", $"last {CloseView}", last == CloseView)}
            {SiteParts.Choice($"{address}&last={WholeView}", held, last == WholeView || (last is null && !changed))}
            {(HasLongerLife(detail) ? Html.Of($"""<a href="#life">whole life</a>""") : Html.None)}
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
