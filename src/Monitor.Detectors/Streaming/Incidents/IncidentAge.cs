using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>The moment at which an incident opened, in values and in the series' own time.</summary>
internal readonly record struct IncidentAge(long Count, double Elapsed)
{
    private const int CountWithoutTimes = 2000;

    public static IncidentAge From(SeriesRecord record) => new(record.Count, record.Clock.Elapsed);

    public IncidentAge Transfer(StateCodec codec) => new(codec.Pass(Count), codec.Pass(Elapsed));

    public long ValuesUntil(SeriesRecord record) => record.Count - Count;

    /// <summary>Null for a series without times.</summary>
    public double? TicksUntil(SeriesRecord record) => record.Clock.Pace > 0 ? record.Clock.Elapsed - Elapsed : null;

    /// <summary>A duration means nothing to a series without times, which gets a count instead.</summary>
    public bool HasReached(Extent extent, SeriesRecord record) => extent.Duration is { } duration && record.Clock.Pace > 0
        ? record.Clock.Elapsed - Elapsed >= duration.Ticks
        : record.Count - Count >= (extent.Count ?? CountWithoutTimes);
}
