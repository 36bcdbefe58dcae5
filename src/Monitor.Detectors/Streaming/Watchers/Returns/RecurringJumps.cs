using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>What a jump is, given those before it.</summary>
internal enum Recurrence
{
    /// <summary>It stands alone, or it is much larger than the recent ones.</summary>
    First,

    /// <summary>It is the second within a short span, so the tails have changed.</summary>
    Second,

    /// <summary>It is one more of a run that has been reported.</summary>
    Habit,
}

/// <summary>Remembers jumps that follow hard on each other. They are one change of kurtosis, and not a page each.</summary>
internal struct RecurringJumps
{
    private double largest;
    private int count;

    /// <summary>The index of the first jump of the run.</summary>
    public long First { get; private set; }

    public long Latest { get; private set; }

    /// <summary>The values within which two jumps belong together: half a year of daily returns, or three days of minutes.</summary>
    public static int Span(double runLength) => (int)Math.Min(LongMemory.LongCalm, 4 * Math.Sqrt(runLength));

    /// <summary>Takes a jump of a size, in usual sizes.</summary>
    public Recurrence Add(long index, double size, double runLength)
    {
        if (count == 0 || index - Latest > Span(runLength))
        {
            (First, largest, count) = (index, 0, 0);
        }

        var isMuchLarger = size > Math.Sqrt(LongMemory.MuchWorse) * largest;
        (Latest, largest, count) = (index, Math.Max(largest, size), Math.Min(count + 1, 3));
        return isMuchLarger ? Recurrence.First : count == 2 ? Recurrence.Second : Recurrence.Habit;
    }

    public void Transfer(StateCodec codec) => (largest, count, First, Latest) = (codec.Pass(largest), codec.Pass(count), codec.Pass(First), codec.Pass(Latest));
}
