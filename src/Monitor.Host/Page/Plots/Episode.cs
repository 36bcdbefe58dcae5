using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Plots;

/// <summary>An incident from its alarm to its end, or a notice, by the latest event that is known of it.</summary>
internal sealed record Episode(ChangeEvent Latest)
{
    /// <summary>The events that found it to have grown, oldest first.</summary>
    public IReadOnlyList<ChangeEvent> Updates { get; init; } = [];

    public bool IsNotice => Latest.Status == EventStatus.Notice;

    public bool IsOpen => Latest.Status is EventStatus.Firing or EventStatus.Updated;

    public long Start => Latest.ChangeIndex;

    public long Alarm => Latest.OpenedIndex;

    /// <summary>What it took to raise the alarm.</summary>
    public string Delay => Since(Latest.OpenedTime, Math.Max(1, Alarm - Start + 1));

    /// <summary>How long it lasted, once it is over.</summary>
    public string Length => Since(Latest.DetectedTime, End - Start);

    /// <summary>One past its last value.</summary>
    public long End => IsOpen ? long.MaxValue : IsNotice ? Start : (Start + Latest.Length) ?? (Latest.DetectedIndex + 1);

    /// <summary>The episodes of one series' events, in the order of their alarms.</summary>
    public static IReadOnlyList<Episode> From(IEnumerable<ChangeEvent> events) =>
    [
        .. events.GroupBy(change => (change.OpenedIndex, change.OpenedTime, change.Kind, change.Direction))
            .Select(life => new Episode(life.OrderBy(change => (change.Status == EventStatus.Resolved, change.DetectedIndex)).Aggregate(Follow))
            {
                Updates = [.. life.Where(change => change.Status == EventStatus.Updated).DistinctBy(change => change.DetectedIndex).OrderBy(change => change.DetectedIndex)],
            })
            .OrderBy(episode => episode.Alarm),
    ];

    /// <summary>An end keeps the figures that paged where its own have faded: the long memory's last reading, or an interval that takes in no change.</summary>
    public static ChangeEvent Follow(ChangeEvent said, ChangeEvent next) => next is { Status: EventStatus.Resolved } and ({ Explanation: not null } or { RatioLow: <= 1, RatioHigh: >= 1 })
        ? said with { Status = next.Status, Reason = next.Reason, DetectedIndex = next.DetectedIndex, DetectedTime = next.DetectedTime, Length = next.Length }
        : next;

    // A silence has no values to count.
    private string Since(DateTime? time, long values) =>
        Latest.Kind == ChangeKind.Silent && time - Latest.ChangeTime is { } length ? Parts.Length(length) : Parts.Count(values, "value");
}
