using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Tests.Http;

/// <summary>The events of made-up incidents.</summary>
internal static class Incidents
{
    public static AlertEvent Firing(DateTimeOffset? at, long index = 500, string series = "pump-1") => new("plant", series, new ChangeEvent
    {
        Status = EventStatus.Firing,
        Kind = ChangeKind.Variance,
        Direction = ChangeDirection.Up,
        Detector = DetectorKinds.Ratio,
        OpenedIndex = index,
        OpenedTime = at?.UtcDateTime,
        DetectedIndex = index,
        DetectedTime = at?.UtcDateTime,
        ChangeIndex = index - 10,
        ChangeTime = at?.UtcDateTime.AddSeconds(-10),
        Before = 1,
        After = 9,
        Ratio = 9,
        RatioLow = 5.5,
        RatioHigh = 14,
        SdBefore = 1,
        SdAfter = 3,
    });

    public static AlertEvent Updated(this AlertEvent alert, double ratio) =>
        alert with { Change = alert.Change with { Status = EventStatus.Updated, DetectedIndex = alert.Change.DetectedIndex + 5, Ratio = ratio } };

    public static AlertEvent Resolved(this AlertEvent alert, DateTimeOffset? at) => alert with
    {
        Change = alert.Change with
        {
            Status = EventStatus.Resolved,
            Reason = ResolveReason.Returned,
            DetectedIndex = alert.Change.DetectedIndex + 50,
            DetectedTime = at?.UtcDateTime,
        },
    };
}
