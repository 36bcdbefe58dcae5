namespace Monitor.Detectors.Streaming;

/// <summary>A stretch of a series: a count of its values, or a duration of its own time.</summary>
public readonly record struct Extent
{
    private Extent(long? count, TimeSpan? duration) => (Count, Duration) = (count, duration);

    /// <summary>The number of values, or null for a duration.</summary>
    public long? Count { get; }

    /// <summary>The duration, or null for a count.</summary>
    public TimeSpan? Duration { get; }

    /// <summary>A stretch of <paramref name="count"/> values.</summary>
    public static Extent OfCount(long count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        return new Extent(count, null);
    }

    /// <summary>A stretch of event time that lasts <paramref name="duration"/>.</summary>
    public static Extent OfDuration(TimeSpan duration)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(duration, TimeSpan.Zero);
        return new Extent(null, duration);
    }
}
