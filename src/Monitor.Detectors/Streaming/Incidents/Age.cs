using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>The moment at which an incident opened, in values and in the series' own time.</summary>
internal readonly record struct Age(long Count, double Elapsed)
{
    public static Age From(SeriesRecord record) => new(record.Count, record.Clock.Elapsed);

    public Age Transfer(StateCodec codec) => new(codec.Pass(Count), codec.Pass(Elapsed));

    /// <summary>A duration means nothing to a series without times, which gets the length of its history instead.</summary>
    public bool HasReached(Extent extent, SeriesRecord record) => extent.Duration is { } duration && record.Clock.Pace > 0
        ? record.Clock.Elapsed - Elapsed >= duration.Ticks
        : record.Count - Count >= (extent.Count ?? SeriesRecord.Capacity);
}
