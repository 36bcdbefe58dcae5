using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Peers;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The page at <c>/</c>: open incidents, the latest events and the table of series.</summary>
internal static class OverviewPage
{
    private const int IncidentsShown = 8;
    private const int EventsShown = 8;

    public static Sheet Answer(SiteView view, Query query)
    {
        var fleet = view.Fleet;
        var table = new SeriesList(fleet, query);
        var (open, recent, upsets) = (view.OpenIncidents(), view.RecentEvents(), view.OpenUpsets());
        var inUpsets = upsets.SelectMany(upset => upset.Members).Select(member => SiteView.KeyOf(member.Alarm)).ToHashSet();
        IReadOnlyList<OpenIncident> alone = upsets.Count == 0 ? open : [.. open.Where(incident => !inUpsets.Contains(SiteView.KeyOf(incident.Latest)))];
        string headline = Headline(fleet, upsets.Count, alone.Count);
        return new Sheet(headline, Html.Of($"""
            <div id="incidents" data-live>
            <h1>{headline}</h1>
            <p class="lead">{(table.Total == 0 && !fleet.IsWhole ? "No series is in sight." : Standing(table))}</p>
            {Upsets(upsets, view.Alerts)}
            {Incidents(fleet, view.Alerts, alone, Coincidence.Known(open, recent))}
            {ActionParts.MutedTable(fleet, table.Muted)}
            <div class="bar"><h2>Recent events</h2><a href="history">See the history</a></div>
            {Events(recent)}
            </div>
            {table.ToHtml()}
            """));
    }

    // It never gives the all-clear for series that it has not seen.
    private static string Headline(FleetView fleet, int upsets, int alone)
    {
        if (upsets + alone == 0)
        {
            return !fleet.IsWhole ? "Open incidents are not known" : fleet.Reports.Any(report => report.IsCatchingUp) ? "No open incidents so far, while catching up" : "No open incidents";
        }

        string known = upsets == 0 ? Parts.Count(alone, "open incident") : Parts.Count(upsets, "upset") + (alone > 0 ? $" and {Parts.Count(alone, "other open incident")}" : "");
        return fleet.IsWhole ? known : $"{known}, as far as is known";
    }

    private static Html Upsets(List<UpsetView> upsets, AlertSettings alerts) => upsets.Count == 0 ? Html.None : Html.Of($"""
        <ul class="incidents upsets">{upsets.Take(IncidentsShown).Select(upset => UpsetParts.Card(upset, alerts))}</ul>
        {(upsets.Count > IncidentsShown ? Html.Of($"""<p class="note"><a href="history?kind=group">See all {upsets.Count:N0} open upsets in the history.</a></p>""") : Html.None)}
        """);

    private static string Standing(SeriesList table) => table.Total == 0
        ? "No series yet. They appear with their first usable record."
        : $"Watching {Parts.Count(table.Total, "series")}: " + string.Join(", ", Enum.GetValues<SeriesState>().Reverse()
            .Where(state => table.CountOf(state) > 0).Select(state => $"{Parts.Number(table.CountOf(state))} {SiteParts.NameOf(state)}")
            .Concat(table.Muted.Total > 0 ? [$"{Parts.Number(table.Muted.Total)} muted"] : [])) + ".";

    private static Html Incidents(IFleet fleet, AlertSettings alerts, IReadOnlyList<OpenIncident> open, IReadOnlyList<AlertEvent> known)
    {
        var storm = open.Count > IncidentsShown ? Html.Of($"{Storm(open)}<h2>The latest {IncidentsShown}</h2>") : Html.None;
        var latest = open.OrderBy(incident => incident.Latest, Orders.NewestFirst).Take(IncidentsShown);
        return Html.Of($"""{storm}<ul class="incidents">{latest.Select(incident => Incident(fleet, alerts, incident, known))}</ul>""");
    }

    // Changes of one kind that began together point to a common cause.
    private static Html Storm(IReadOnlyList<OpenIncident> open) => Parts.Table(
        open.Select(incident => incident.Latest)
            .GroupBy(alert => (alert.Monitor, alert.Change.Kind, alert.Change.Direction), alert => alert.Change)
            .OrderByDescending(group => group.Count()).ThenBy(group => group.Key),
        new("Change", group => Html.Of($"""<strong class="{Spelling.Of(ChangeText.ToneOf(group.First()))}">{ChangeText.Name(group.First())}</strong>"""), "leading"),
        new("Where", group => Html.Of($"""<a href="{SeriesList.ChangedIn(group.Key.Monitor)}">{Parts.Count(group.Count(), "series")} of {group.Key.Monitor}</a>"""), "trailing"),
        new("Began", group => group.Min(change => change.ChangeTime) is { } first
            ? Parts.Between(first, 0, group.Max(change => change.ChangeTime), 0)
            : Html.Of($"{Parts.Unknown}"), "line quiet"));

    private static Html Incident(IFleet fleet, AlertSettings alerts, OpenIncident incident, IReadOnlyList<AlertEvent> known)
    {
        var (monitor, series, change) = incident.Latest;
        var detail = fleet.Find(monitor, series);
        int others = detail is null ? 0 : new Coincidence(incident.Latest, detail.History, known).Count;
        var plot = detail is not null
            ? SeriesPlots.Thumbnail(SiteParts.PictureOf(detail, SiteParts.Episodes(detail, [incident])).Around(change.ChangeIndex))
            : Html.None;
        return Html.Of($"""
            <li class="card {Spelling.Of(ChangeText.ToneOf(change))}">
            <div>{SiteParts.Link(monitor, series)}<small>{alerts.Severity(incident.Latest)}{monitor}{(incident.Live ? "" : " · catching up")}</small></div>
            <div><strong>{ChangeText.Headline(change)}</strong><small>{ChangeText.Size(change)}</small></div>
            <div>since {SiteParts.Ago(change.ChangeTime, change.ChangeIndex)}{(others > 0 ? Html.Of($"<small>with {Parts.Count(others, "other series")}</small>") : Html.None)}</div>
            <div class="thumbnail">{plot}</div>
            {alerts.Actions(incident.Latest)}
            </li>
            """);
    }

    private static Html Events(List<AlertEvent> events) => events.Count == 0 ? Parts.Note("None yet.") : Parts.Table(
        events.Take(EventsShown),
        new("Time", alert => Parts.When(alert.Change.DetectedTime, alert.Change.DetectedIndex), "line quiet"),
        new("Series", SiteParts.Link, "leading"),
        new("Event", alert => Parts.Badge(Spelling.Of(alert.Change.Status), Spelling.Of(alert.Change.Status)), "trailing"),
        new("Change", alert => ChangeText.Headline(alert.Change) + (alert is { Upset: null, Change.Reason: { } reason } ? $", now {ChangeText.Outcome(reason)}" : ""), "line"),
        new("Size", alert => alert is { Upset: null, Change: { Status: EventStatus.Resolved, Explanation: not null } } ? null : ChangeText.Size(alert.Change), "wide"));
}
