using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Fleet;

/// <param name="Monitor">The monitor's name.</param>
/// <param name="SilentSince">When its last reading came, by the clock; null unless that is longer ago than its <c>silent_after</c>.</param>
internal sealed record FeedStatus(string Monitor, DateTime? SilentSince)
{
    /// <summary>As an incident without a series, open or resolved, for a sink that is reminded. It is never an event.</summary>
    public AlertEvent Alert => new(Monitor, "", new ChangeEvent
    {
        Status = SilentSince is null ? EventStatus.Resolved : EventStatus.Firing,
        Kind = ChangeKind.Silent,
        Detector = DetectorKinds.None,
        OpenedIndex = 0,
        OpenedTime = SilentSince,
        ChangeIndex = 0,
        ChangeTime = SilentSince,
        DetectedIndex = 0,
    });

    public static bool IsOfAFeed(AlertEvent alert) => alert.Series == "";
}
