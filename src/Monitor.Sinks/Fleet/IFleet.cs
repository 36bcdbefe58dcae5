using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Fleet;

/// <summary>A read-only view of the series that this instance watches. Safe on any thread; it never holds up detection for long.</summary>
internal interface IFleet
{
    /// <summary>Every series, in no particular order.</summary>
    IEnumerable<SeriesSnapshot> Series();

    /// <summary>With their present figures.</summary>
    IReadOnlyList<OpenIncident> OpenIncidents();

    /// <summary>The open incidents as their latest events told them, which costs far less.</summary>
    IReadOnlyList<OpenIncident> OpenIncidentsAsTold() => OpenIncidents();

    /// <summary>A bounded number of the latest events, newest first.</summary>
    IReadOnlyList<AlertEvent> RecentEvents();

    SeriesDetail? Find(string monitor, string series);
}

internal readonly record struct SeriesSnapshot(string Monitor, string Series, SeriesStatus Status)
{
    /// <summary>By the clock; null unless an action has muted it. In a maintenance window only its status says that it is muted.</summary>
    public DateTime? MutedUntil { get; init; }

    /// <summary>Null without <c>only_while</c>.</summary>
    public GateStatus? Gate { get; init; }

    /// <summary>The event time at which it would page as silent.</summary>
    public DateTime? ExpectedBy { get; init; }
}

/// <param name="Latest">The incident's latest firing or updated event, with its present figures.</param>
/// <param name="Live">It has been open at the end of the log, so it is no mere episode in a backlog. This survives a restart.</param>
internal sealed record OpenIncident(AlertEvent Latest, bool Live)
{
    /// <summary>The incident's id. It is kept, since a page would otherwise spend most of its time on digests.</summary>
    public string Id { get; init; } = Latest.Incident;
}

/// <param name="Snapshot">Where the series stands.</param>
/// <param name="Transform">What was made of the values before they entered the history.</param>
/// <param name="History">The values it still holds.</param>
/// <param name="Events">Its latest events, oldest first.</param>
internal sealed record SeriesDetail(SeriesSnapshot Snapshot, Transform Transform, SeriesHistory History, IReadOnlyList<AlertEvent> Events)
{
    /// <summary>The latest, oldest first.</summary>
    public IReadOnlyList<TakenAction> Actions { get; init; } = [];

    /// <summary>Its detector's open incidents, with their present figures.</summary>
    public IReadOnlyList<ChangeEvent> Present { get; init; } = [];

    /// <summary>Null before its first value.</summary>
    public Life? Life { get; init; }

    /// <summary>From another instance: its copy of the values around the latest alarm.</summary>
    public SeriesHistory? AtLatestAlarm { get; init; }

    /// <summary>Null without <c>subgroup</c>. With it, the history holds the contrasts within the subgroups.</summary>
    public ControlChart? Chart { get; init; }
}
