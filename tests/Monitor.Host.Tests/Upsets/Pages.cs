using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Tests.Upsets;

/// <summary>Made-up incidents of one group, in minutes from a start.</summary>
internal static class Pages
{
    public static readonly DateTime Start = new(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc);
    public static readonly SeriesGroup Unit = new("unit", 3, TimeSpan.FromHours(1));

    /// <param name="series">Its name.</param>
    /// <param name="minute">When it pages.</param>
    /// <param name="size">The factor on its standard deviation.</param>
    /// <param name="delay">How many minutes earlier its change began.</param>
    public static AlertEvent Firing(string series, int minute, double size = 3, int delay = 5) => new("plant", series, new ChangeEvent
    {
        Status = EventStatus.Firing,
        Kind = ChangeKind.Variance,
        Direction = ChangeDirection.Up,
        Detector = DetectorKinds.Ratio,
        OpenedIndex = 1000 + minute,
        OpenedTime = Start.AddMinutes(minute),
        DetectedIndex = 1000 + minute,
        DetectedTime = Start.AddMinutes(minute),
        ChangeIndex = 1000 + minute - delay,
        ChangeTime = Start.AddMinutes(minute - delay),
        Ratio = size * size,
        SdBefore = 1,
        SdAfter = size,
    })
    {
        Source = new RecordPlace("readings", 0, 1000 + minute),
    };

    public static AlertEvent End(this AlertEvent page, int minute) => page with
    {
        Change = page.Change with { Status = EventStatus.Resolved, Reason = ResolveReason.Returned, DetectedIndex = 1000 + minute, DetectedTime = Start.AddMinutes(minute) },
    };

    public static JournalEntry Entry(this AlertEvent alert, DateTime? writtenAt = null) => new(writtenAt ?? Start) { Event = alert, Group = Unit };

    public static EventRecord Take(this EventRecord record, params IEnumerable<AlertEvent> events)
    {
        events.ToList().ForEach(alert => record.Add(alert.Entry()));
        return record;
    }

    /// <summary>The events of upsets, as <c>firing a b c</c>.</summary>
    public static string[] Story(this EventRecord record) =>
        [.. record.UpsetEventsAfter(0).Events.Select(alert => $"{Spelling.Of(alert.Change.Status)} {string.Join(' ', alert.Upset!.Members.Select(member => member.Series))}")];
}
