using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Remembers incidents that follow hard on each other, so that a variance that switches back and forth does not page at every turn.</summary>
internal struct Relapses
{
    // After this many calm values, a new incident is no relapse.
    private const int Recovered = 500;

    // The resumed regime may have only the calm values left to go by.
    private const int ShortestCalm = Baseline.FewestToFit;

    private long lastEnd;
    private double largestFall;

    /// <summary>How many incidents in a row have begun soon after the one before.</summary>
    public int Count { get; private set; }

    /// <summary>
    /// Takes note of an incident that began at the index, and returns the calm that will end it. A lull between bursts is no return:
    /// after a relapse, the series must stay calm twice as long as it did the last time, and longer with every further one.
    /// </summary>
    public long Begin(long start)
    {
        (Count, largestFall) = lastEnd > 0 && start - lastEnd < Recovered ? (Count + 1, largestFall) : (0, 0);
        return Count == 0 ? ShortestCalm : Math.Max(2 * (start - lastEnd), ShortestCalm << Math.Min(Count - 1, 4));
    }

    /// <summary>Takes note that an incident has ended at the index, with the factor of its fall in variance if it was one.</summary>
    public void End(long index, double fall)
    {
        lastEnd = index;
        largestFall = Math.Max(largestFall, fall);
    }

    /// <summary>Whether a fall in variance by the factor is just the other half of a swing that has been reported.</summary>
    public readonly bool HasSeenFall(double factor) => factor < Estimate.Marked * largestFall;

    public void Transfer(StateCodec codec) => (lastEnd, largestFall, Count) = (codec.Pass(lastEnd), codec.Pass(largestFall), codec.Pass(Count));
}
