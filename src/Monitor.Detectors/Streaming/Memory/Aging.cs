using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>Says when the slowest readings of a series may come into force, and when its habits fade.</summary>
/// <param name="nextQuarter">The age at which it will be a quarter older.</param>
/// <param name="fadedAt">The age at which its habits last faded.</param>
internal struct Aging(long nextQuarter, long fadedAt)
{
    private const int EpochWithoutTimes = 250_000;

    /// <summary>The values in an epoch. That is half a year at the series' pace, and no less than its record holds.</summary>
    public static double Epoch(SeriesRecord record) =>
        record.Clock.Pace > 0 ? Math.Max(SeriesRecord.Capacity, EventClock.HalfYear / record.Clock.Pace) : EpochWithoutTimes;

    public bool IsQuarterOlder(long age)
    {
        var isDue = age >= nextQuarter;
        nextQuarter = isDue ? age + Block.Length + (age / 4) : nextQuarter;
        return isDue;
    }

    public bool EndsEpoch(long age, SeriesRecord record)
    {
        var isDue = age - fadedAt >= SeriesRecord.Capacity && age - fadedAt >= Epoch(record);
        fadedAt = isDue ? age : fadedAt;
        return isDue;
    }
}
