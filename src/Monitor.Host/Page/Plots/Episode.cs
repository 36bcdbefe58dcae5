using Monitor.Detectors.Streaming;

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

    /// <summary>The values that it took to raise the alarm.</summary>
    public long Delay => Math.Max(1, Alarm - Start + 1);

    /// <summary>One past its last value.</summary>
    public long End => IsOpen ? long.MaxValue : IsNotice ? Start : (Start + Latest.Length) ?? (Latest.DetectedIndex + 1);

    /// <summary>The episodes of one series' events, in the order of their alarms.</summary>
    public static IReadOnlyList<Episode> From(IEnumerable<ChangeEvent> events) =>
    [
        .. events.GroupBy(change => (change.OpenedIndex, change.Kind, change.Direction))
            .Select(life => new Episode(life.MaxBy(change => (change.Status == EventStatus.Resolved, change.DetectedIndex))!)
            {
                Updates = [.. life.Where(change => change.Status == EventStatus.Updated).DistinctBy(change => change.DetectedIndex).OrderBy(change => change.DetectedIndex)],
            })
            .OrderBy(episode => episode.Alarm),
    ];
}
