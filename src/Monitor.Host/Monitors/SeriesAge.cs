using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>How long a series has been watched since it started or was reset. Times are in ticks. One absurd time does not change it.</summary>
internal struct SeriesAge
{
    private const long Unknown = long.MinValue;

    // The sum of the credible steps from one reading to the next.
    private long ticks;

    /// <summary>How many values were analysed.</summary>
    public long Values { get; set; }

    /// <summary>The time of the latest reading, unless that was absurd. It is 0 without times.</summary>
    public long Latest { get; private set; }

    /// <summary>It is null without times, and for a series that was first saved in an older format.</summary>
    public readonly TimeSpan? Duration => Latest == 0 || ticks == Unknown ? null : TimeSpan.FromTicks(ticks);

    public static SeriesAge OfOlderFormat(long values, long latest) => new() { ticks = Unknown, Values = values, Latest = latest };

    public static SeriesAge Restore(BinaryReader reader) => new() { ticks = reader.ReadInt64(), Values = reader.ReadInt64(), Latest = reader.ReadInt64() };

    /// <param name="previous">The time of the reading before, or 0.</param>
    /// <param name="time">The time of this one.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Note(long previous, long time)
    {
        if (previous == 0)
        {
            Latest = time;
        }
        else if (Math.Abs(time - previous) <= GapHistory.LongestCredible)
        {
            ticks = ticks == Unknown ? Unknown : ticks + time - previous;
            Latest = time;
        }
    }

    /// <summary>A series whose duration is not known has reached every duration, so that it is never kept from paging for good.</summary>
    public readonly bool HasReached(Extent age) => age.Count is { } count ? Values >= count : !(Duration < age.Duration);

    public readonly void Save(BinaryWriter writer)
    {
        writer.Write(ticks);
        writer.Write(Values);
        writer.Write(Latest);
    }
}
