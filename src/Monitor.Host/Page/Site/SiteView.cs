using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Peers;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>An incident or an upset, open or ended.</summary>
/// <param name="Latest">Its latest event.</param>
/// <param name="Id">Its id.</param>
/// <param name="Live">False while it has only been seen in a backlog.</param>
internal sealed record IncidentRow(AlertEvent Latest, string Id, bool Live = true)
{
    /// <summary>Its last event before its end, whose figures are those that paged.</summary>
    public ChangeEvent? Alarm { get; init; }

    public bool IsOpen => Latest.Change.Status != EventStatus.Resolved;

    /// <summary>The latest event with the figures that are worth showing.</summary>
    public ChangeEvent Told => Alarm is null || Latest.Upset is not null ? Latest.Change : Plots.Episode.Follow(Alarm, Latest.Change);
}

/// <summary>All that one request may look at: the series of every instance, and the record.</summary>
/// <param name="fleet">The series.</param>
/// <param name="record">The events of all instances.</param>
/// <param name="alerts">What the configuration says about incidents.</param>
/// <param name="alarms">The values that this instance's series no longer hold.</param>
internal sealed class SiteView(FleetView fleet, EventRecord record, AlertSettings alerts, AlarmArchive alarms)
{
    private const int RecentEventsKept = 100;

    private IReadOnlyList<OpenIncident>? open;

    public FleetView Fleet => fleet;

    public EventRecord Record => record;

    public AlertSettings Alerts => alerts;

    public AlarmArchive Alarms => alarms;

    /// <summary>Why the record may lack events, as a sentence, or null.</summary>
    public string? RecordGap { get; init; }

    /// <summary>
    /// Those of series, as their latest events told them. For a partition that no instance in reach has, they are the ones that the record last saw open.
    /// </summary>
    public IReadOnlyList<OpenIncident> OpenIncidents() => open ??= WithLastSeen(fleet.OpenIncidentsAsTold());

    /// <summary>
    /// The open upsets, newest first, and the open incidents that are in none. An upset whose incidents are all gone without an ending, as with a deleted state, is left out.
    /// </summary>
    public (List<UpsetView> Upsets, IReadOnlyList<OpenIncident> Alone) ByUpset(IReadOnlyList<OpenIncident> incidents)
    {
        var upsets = record.OpenUpsets();
        if (upsets.Count == 0)
        {
            return ([], incidents);
        }

        HashSet<string> seen = [];
        List<OpenIncident> alone = [];
        var shown = upsets.Select(upset => upset.Latest.Incident).ToHashSet();
        foreach (var incident in incidents)
        {
            if (record.MembershipOf(incident.Id) is { } membership && shown.Contains(membership.Upset))
            {
                seen.Add(membership.Upset);
            }
            else
            {
                alone.Add(incident);
            }
        }

        return ([.. upsets.Where(upset => seen.Contains(upset.Latest.Incident)).OrderBy(upset => upset.Latest, Orders.NewestFirst)], alone);
    }

    /// <summary>In the journal's order.</summary>
    public List<RecordedEvent> Events() => WithUnlisted(record.Events);

    /// <summary>Newest first.</summary>
    public List<AlertEvent> RecentEvents() =>
    [
        .. WithUnlisted(() => record.LastEvents(10 * RecentEventsKept)).Select(recorded => recorded.Alert).Reverse()
            .OrderByDescending(alert => alert.Change.DetectedTime).Take(RecentEventsKept),
    ];

    /// <summary>Incidents and upsets, the latest page first.</summary>
    /// <param name="state">Which ones.</param>
    /// <param name="selects">Judges each by its latest event.</param>
    /// <param name="withPresentFigures">Whether an open one has its present figures, or those of its latest event.</param>
    public List<IncidentRow> Incidents(IncidentState state, Func<AlertEvent, bool> selects, bool withPresentFigures)
    {
        List<IncidentRow> rows = [];
        if (state != IncidentState.Open)
        {
            Dictionary<string, ChangeEvent> alarms = [];
            foreach (var (alert, incident) in Events().Where(recorded => recorded.Alert.Change.Status != EventStatus.Notice))
            {
                if (alert.Change.Status != EventStatus.Resolved)
                {
                    alarms[incident] = alert.Change;
                }
                else if (selects(alert))
                {
                    rows.Add(new IncidentRow(alert, incident) { Alarm = alarms.GetValueOrDefault(incident) });
                }
            }
        }

        if (state != IncidentState.Ended)
        {
            var ofSeries = withPresentFigures ? WithLastSeen(fleet.OpenIncidents()) : OpenIncidents();
            var all = ofSeries.Concat(ByUpset(ofSeries).Upsets.Select(upset => new OpenIncident(upset.Latest, Live: true)));
            rows.AddRange(all.Where(incident => selects(incident.Latest)).Select(incident => new IncidentRow(incident.Latest, incident.Id, incident.Live)));
        }

        return [.. rows.DistinctBy(row => row.Id).OrderBy(row => row.Latest, Orders.NewestFirst)];
    }

    // The journal lacks this instance's very latest events for a moment, and those from before an upgrade for good.
    private List<RecordedEvent> WithUnlisted(Func<List<RecordedEvent>> listed)
    {
        var unlisted = fleet.RecentEvents().Reverse().Where(alert => !record.Lists(alert.Id)).ToList();
        var events = listed();

        // One may have arrived between the two looks.
        var arrived = events.TakeLast(unlisted.Count == 0 ? 0 : 10 * RecentEventsKept).Select(recorded => recorded.Alert.IdWithin(recorded.Incident)).ToHashSet();
        events.AddRange(unlisted.Where(alert => !arrived.Contains(alert.Id)).Select(alert => new RecordedEvent(alert, alert.Incident)));
        return events;
    }

    private IReadOnlyList<OpenIncident> WithLastSeen(IReadOnlyList<OpenIncident> seen)
    {
        if (fleet.IsWhole)
        {
            return seen;
        }

        Dictionary<string, AlertEvent> latest = [];
        foreach (var (alert, incident) in record.Events())
        {
            latest[incident] = alert;
        }

        foreach (var incident in seen)
        {
            latest.Remove(incident.Id);
        }

        var isOutOfSight = fleet.OutOfSight();
        var lastSeen = latest.Values.Where(alert => alert is { Upset: null, Change.Status: EventStatus.Firing or EventStatus.Updated, Source: { } place }
            && isOutOfSight(new SourcePartition(place.Topic, place.Partition)));
        return [.. seen, .. lastSeen.Select(alert => new OpenIncident(alert, Live: true))];
    }
}
