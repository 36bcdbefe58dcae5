using Monitor.Sinks.Events;

namespace Monitor.Sinks.Alertmanager;

/// <summary>One label set in Alertmanager, and the incident that holds it now. Its times are the clock's, never the feed's.</summary>
internal sealed class TrackedAlert(AlertEvent latest, DateTimeOffset startsAt)
{
    /// <summary>The incident's latest figures.</summary>
    public AlertEvent Latest { get; set; } = latest;

    /// <summary>The event that resolved the incident.</summary>
    public AlertEvent? Ending { get; set; }

    /// <summary>It was accepted within a backlog, and is told only afterwards.</summary>
    public bool IsLate { get; init; }

    public DateTimeOffset StartsAt { get; } = startsAt;

    public AlertPhase Phase { get; set; }

    /// <summary>When the hold began; null until Alertmanager has heard of this incident.</summary>
    public DateTimeOffset? HeldFrom { get; set; }

    /// <summary>When it was last sent; null while there is news.</summary>
    public DateTimeOffset? SentAt { get; set; }

    public bool IsOver => Phase is AlertPhase.Ended or AlertPhase.EndedUnseen;

    public bool Holds(AlertEvent alert) =>
        (alert.Change.OpenedIndex, alert.Change.OpenedTime) == (Latest.Change.OpenedIndex, Latest.Change.OpenedTime);
}

internal enum AlertPhase
{
    Open,

    /// <summary>No longer among this instance's incidents. Another may have taken it over, so it is neither renewed nor resolved.</summary>
    Released,

    /// <summary>Resolved; it fires until its hold is over.</summary>
    Ended,

    /// <summary>Resolved, and if it ever fired that was before this sink started. Only its end is sent.</summary>
    EndedUnseen,
}

/// <summary>An alert as it is to be sent now.</summary>
internal readonly record struct DueAlert(TrackedAlert Alert, DateTimeOffset EndsAt, bool Resolves);
