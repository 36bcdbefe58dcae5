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
    private const int MostCounted = 1000;

    public static Sheet Answer(SiteView view, Query query)
    {
        var fleet = view.Fleet;
        var table = new SeriesList(fleet, query);
        var (open, recent) = (view.OpenIncidents(), view.RecentEvents());
        var (upsets, alone) = view.ByUpset(open);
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

    private static Html Incidents(IFleet fleet, AlertSettings alerts, IReadOnlyList<OpenIncident> open, IEnumerable<AlertEvent> known)
    {
        var storm = open.Count > IncidentsShown ? Html.Of($"{Storm(open)}<h2>The latest {IncidentsShown}</h2>") : Html.None;
        var latest = new Leaders<OpenIncident>(Comparer<OpenIncident>.Create((a, b) => Orders.NewestFirst.Compare(a.Latest, b.Latest)), IncidentsShown);
        foreach (var incident in open)
        {
            latest.Add(incident);
        }

        return Html.Of($"""{storm}<ul class="incidents">{latest.InOrder.Select(incident => Incident(fleet, alerts, incident, known))}</ul>""");
    }

    // Changes of one kind that began together point to a common cause.
    private static Html Storm(IReadOnlyList<OpenIncident> open) => Parts.Table(
        open.Select(incident => incident.Latest)
            .AggregateBy(alert => (alert.Monitor, alert.Change.Kind, alert.Change.Direction), default(Alike), (alike, alert) => alike.With(alert.Change))
            .OrderByDescending(group => group.Value.Count).ThenBy(group => group.Key),
        new("Change", group => Html.Of($"""<strong class="{Spelling.Of(ChangeText.ToneOf(group.Value.One))}">{ChangeText.Name(group.Value.One)}</strong>"""), "leading"),
        new("Where", group => Html.Of($"""<a href="{SeriesList.ChangedIn(group.Key.Monitor)}">{Parts.Count(group.Value.Count, "series")} of {group.Key.Monitor}</a>"""), "trailing"),
        new("Began", group => group.Value.First is null ? Html.Of($"{Parts.Unknown}") : Parts.Between(group.Value.First, 0, group.Value.Last, 0), "line quiet"));

    private static Html Incident(IFleet fleet, AlertSettings alerts, OpenIncident incident, IEnumerable<AlertEvent> known)
    {
        var (monitor, series, told) = incident.Latest;
        var detail = fleet.Find(monitor, series);
        var change = SiteParts.Present(told, detail);
        int others = detail is null ? 0 : new Coincidence(incident.Latest, detail.History, known, MostCounted).Count;
        string company = others > MostCounted ? $"over {Parts.Count(MostCounted, "other series")}" : Parts.Count(others, "other series");
        var plot = detail is not null
            ? SeriesPlots.Thumbnail(SiteParts.PictureOf(detail, SiteParts.Episodes(detail, [incident])).Around(change.ChangeIndex))
            : Html.None;
        return Html.Of($"""
            <li class="card {Spelling.Of(ChangeText.ToneOf(change))}">
            <div>{SiteParts.Link(monitor, series)}<small>{alerts.Severity(incident.Latest)}{monitor}{(incident.Live ? "" : " · catching up")}</small></div>
            <div><strong>{ChangeText.Headline(change)}</strong><small>{ChangeText.Size(change)}</small></div>
            <div>since {SiteParts.Ago(change.ChangeTime, change.ChangeIndex)}{(others > 0 ? Html.Of($"<small>with {company}</small>") : Html.None)}</div>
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

    // Incidents of one kind, with their earliest and their latest start.
    private readonly record struct Alike(ChangeEvent One, int Count, DateTime? First, DateTime? Last)
    {
        public Alike With(ChangeEvent change) => new(
            change, Count + 1, First is null || change.ChangeTime < First ? change.ChangeTime : First, Last is null || change.ChangeTime > Last ? change.ChangeTime : Last);
    }
}
