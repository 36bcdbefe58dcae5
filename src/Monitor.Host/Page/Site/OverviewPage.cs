using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The page at <c>/</c>: open incidents, the latest events and the table of series.</summary>
internal static class OverviewPage
{
    private const int IncidentsShown = 8;
    private const int EventsShown = 8;

    public static Sheet Answer(IFleet fleet, AlertSettings alerts, Query query)
    {
        var (open, recent) = (fleet.OpenIncidents(), fleet.RecentEvents());
        var table = new SeriesList(fleet, query);
        string headline = open.Count == 0 ? "No open incidents" : Parts.Count(open.Count, "open incident");
        return new Sheet(headline, Html.Of($"""
            <div id="incidents" data-live>
            <h1>{headline}</h1>
            <p class="lead">{Standing(table)}</p>
            {Incidents(fleet, alerts, open, Coincidence.Known(open, recent))}
            {ActionParts.MutedTable(fleet, table.Muted)}
            <h2>Recent events</h2>
            {Events(recent)}
            </div>
            {table.ToHtml()}
            """));
    }

    private static string Standing(SeriesList table) => table.Total == 0
        ? "No series yet. They appear with their first usable record."
        : $"Watching {Parts.Count(table.Total, "series")}: " + string.Join(", ", Enum.GetValues<SeriesState>().Reverse()
            .Where(state => table.CountOf(state) > 0).Select(state => $"{Parts.Number(table.CountOf(state))} {SiteParts.NameOf(state)}")
            .Concat(table.Muted.Total > 0 ? [$"{Parts.Number(table.Muted.Total)} muted"] : [])) + ".";

    private static Html Incidents(IFleet fleet, AlertSettings alerts, IReadOnlyList<OpenIncident> open, IReadOnlyList<AlertEvent> known)
    {
        var storm = open.Count > IncidentsShown ? Html.Of($"{Storm(open)}<h2>The latest {IncidentsShown}</h2>") : Html.None;
        return Html.Of($"""{storm}<ul class="incidents">{Orders.NewestFirst(open).Take(IncidentsShown).Select(incident => Incident(fleet, alerts, incident, known))}</ul>""");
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

    private static Html Events(IReadOnlyList<AlertEvent> events) => events.Count == 0 ? Parts.Note("None yet.") : Parts.Table(
        events.Take(EventsShown),
        new("Time", alert => Parts.When(alert.Change.DetectedTime, alert.Change.DetectedIndex), "line quiet"),
        new("Series", alert => SiteParts.Link(alert.Monitor, alert.Series), "leading"),
        new("Event", alert => Parts.Badge(Spelling.Of(alert.Change.Status), Spelling.Of(alert.Change.Status)), "trailing"),
        new("Change", alert => ChangeText.Headline(alert.Change) + (alert.Change.Reason is { } reason ? $", now {ChangeText.Outcome(reason)}" : ""), "line"),
        new("Size", alert => alert.Change is { Status: EventStatus.Resolved, Explanation: not null } ? null : ChangeText.Size(alert.Change), "wide"));
}
