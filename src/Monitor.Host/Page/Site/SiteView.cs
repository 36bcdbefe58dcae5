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

    /// <summary>It tells a series' incidents apart without the cost of their ids.</summary>
    public static (string, string, long, ChangeKind) KeyOf(AlertEvent alert) => (alert.Monitor, alert.Series, alert.Change.OpenedIndex, alert.Change.Kind);

    /// <summary>Those of series. For a partition that no instance in reach has, they are the ones that the record last saw open.</summary>
    public IReadOnlyList<OpenIncident> OpenIncidents() => open ??= FindOpen();

    /// <summary>Newest first. An upset whose incidents are all gone without an ending, as with a deleted state, is left out.</summary>
    public List<UpsetView> OpenUpsets()
    {
        var upsets = record.OpenUpsets();
        var keys = upsets.Count == 0 ? [] : OpenIncidents().Select(incident => KeyOf(incident.Latest)).ToHashSet();
        return [.. upsets.Where(upset => upset.Members.Any(member => keys.Contains(KeyOf(member.Alarm)))).OrderByDescending(upset => upset.Latest.Change.OpenedTime)];
    }

    /// <summary>In the journal's order, and after them this instance's latest ones that the journal lacks, as just after an upgrade.</summary>
    public List<RecordedEvent> Events()
    {
        var events = record.Events();
        var latest = fleet.RecentEvents().Reverse().Select(alert => new RecordedEvent(alert, alert.Incident)).ToList();
        var incidents = latest.Select(recent => recent.Incident).ToHashSet();
        var listed = events.Where(recorded => incidents.Contains(recorded.Incident)).Select(IdOf).ToHashSet();
        events.AddRange(latest.Where(recent => !listed.Contains(IdOf(recent))));
        return events;

        static string IdOf(RecordedEvent recorded) => recorded.Alert.IdWithin(recorded.Incident);
    }

    /// <summary>Newest first.</summary>
    public List<AlertEvent> RecentEvents() =>
        [.. Events().TakeLast(10 * RecentEventsKept).Select(recorded => recorded.Alert).Reverse().OrderByDescending(alert => alert.Change.DetectedTime).Take(RecentEventsKept)];

    /// <summary>Incidents and upsets, the latest page first.</summary>
    public List<IncidentRow> Incidents(IncidentState state, Func<AlertEvent, bool> selects)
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
            var all = OpenIncidents().Concat(OpenUpsets().Select(upset => new OpenIncident(upset.Latest, Live: true)));
            rows.AddRange(all.Where(incident => selects(incident.Latest)).Select(incident => new IncidentRow(incident.Latest, incident.Latest.Incident, incident.Live)));
        }

        return [.. rows.DistinctBy(row => row.Id).OrderBy(row => row.Latest, Orders.NewestFirst)];
    }

    private IReadOnlyList<OpenIncident> FindOpen()
    {
        var seen = fleet.OpenIncidents();
        if (fleet.IsWhole)
        {
            return seen;
        }

        Dictionary<string, AlertEvent> latest = [];
        foreach (var (alert, incident) in record.Events())
        {
            latest[incident] = alert;
        }

        var keys = seen.Select(incident => KeyOf(incident.Latest)).ToHashSet();
        var isOutOfSight = fleet.OutOfSight();
        var lastSeen = latest.Values.Where(alert => alert is { Upset: null, Change.Status: EventStatus.Firing or EventStatus.Updated, Source: { } place }
            && isOutOfSight(new SourcePartition(place.Topic, place.Partition)) && !keys.Contains(KeyOf(alert)));
        return [.. seen, .. lastSeen.Select(alert => new OpenIncident(alert, Live: true))];
    }
}
