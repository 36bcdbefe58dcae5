using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>A histogram of what a statistic has read on one series, which stands in for its null distribution.</summary>
internal struct EarlierReruns
{
    // The bins are half an octave wide, and an eighth of them lie above 1.
    private const int Bins = 48;
    private const int TicksPerBin = LogScale.TicksPerOctave / 2;

    private Counts counts;

    /// <summary>The share of earlier readings that were at least as large as one of the given ticks, with that one counted in.</summary>
    public readonly double PValue(int ticks)
    {
        var (bin, within) = Math.DivRem(Place(ticks), TicksPerBin);
        var (larger, others) = (1 + Sum(counts[(bin + 1)..]), Sum(counts[..(bin + 1)]));
        return (larger + (counts[bin] * (1 - ((double)within / TicksPerBin)))) / (larger + others);
    }

    public void Add(int ticks)
    {
        if (++counts[Place(ticks) / TicksPerBin] == SeriesRecord.Capacity)
        {
            // Old reruns fade.
            foreach (ref var count in counts)
            {
                count /= 2;
            }
        }
    }

    private static int Sum(ReadOnlySpan<ushort> counts)
    {
        var sum = 0;
        foreach (var count in counts)
        {
            sum += count;
        }

        return sum;
    }

    private static int Place(int ticks) => Math.Clamp(ticks + (Bins * 7 / 8 * TicksPerBin), 0, (Bins * TicksPerBin) - 1);

    [InlineArray(Bins)]
    private struct Counts
    {
        private ushort first;
    }
}
