using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming;

namespace Monitor.Host.Page.Plots;

/// <summary>A series of any length in bounded memory: equal bins, which merge in pairs when there are too many. No spike is lost.</summary>
internal sealed class Trace(long firstIndex = 0)
{
    public const int MaxBins = 2048;

    // Differences between values must stay finite when squared.
    public const double Largest = 1e140;

    private readonly List<Bin> bins = [];

    public long FirstIndex { get; } = firstIndex;

    /// <summary>One past the index of the last value.</summary>
    public long EndIndex { get; private set; } = firstIndex;

    /// <summary>The values in each bin but the last.</summary>
    public long Width { get; private set; } = 1;

    public DateTime? LastTime { get; private set; }

    public IReadOnlyList<Bin> Bins => bins;

    public static Trace Of(SeriesHistory history, long from = 0)
    {
        var trace = new Trace(Math.Max(from, history.FirstIndex));
        for (int i = (int)(trace.FirstIndex - history.FirstIndex); i < history.Values.Count; i++)
        {
            trace.Add(history.Values[i], history.Times?[i], SpreadReading.Of(history.Spread, i), SpreadReading.Of(history.Tails, i));
        }

        return trace;
    }

    public void Add(double value, DateTime? time, SpreadReading? spread = null, SpreadReading? tails = null)
    {
        var single = Moments.Of(Math.Clamp(value, -Largest, Largest));
        if (bins.Count > 0 && bins[^1].Moments.Count < Width)
        {
            ref var last = ref CollectionsMarshal.AsSpan(bins)[^1];
            last = last with { Moments = last.Moments.With(single), Spread = SpreadReading.Join(last.Spread, spread), Tails = SpreadReading.Join(last.Tails, tails) };
        }
        else
        {
            if (bins.Count == MaxBins)
            {
                MergePairs();
            }

            bins.Add(new Bin(single, time, spread, tails));
        }

        (EndIndex, LastTime) = (EndIndex + 1, time);
    }

    public long IndexOf(int bin) => Math.Min(FirstIndex + (bin * Width), EndIndex);

    /// <summary>The bin that starts nearest to an index; the number of bins at the end.</summary>
    public int BinAt(long index) => index >= EndIndex ? bins.Count : (int)((Math.Max(index - FirstIndex, 0) + (Width / 2)) / Width);

    public Moments OverBins(int first, int end)
    {
        Moments sum = default;
        for (int bin = first; bin < end; bin++)
        {
            sum = sum.With(bins[bin].Moments);
        }

        return sum;
    }

    /// <summary>The values from one index up to another, to the nearest bin.</summary>
    public Moments Between(long start, long end) => OverBins(BinAt(start), BinAt(end));

    /// <summary>The same without the bins that straddle an end, where a few values of a loud neighbour would swamp a quiet stretch.</summary>
    public Moments Within(long start, long end)
    {
        int first = (int)((Math.Max(start - FirstIndex, 0) + Width - 1) / Width);
        int last = end >= EndIndex ? bins.Count : (int)((end - FirstIndex) / Width);
        return last > first ? OverBins(first, last) : Between(start, end);
    }

    private void MergePairs()
    {
        for (int i = 0; i < MaxBins / 2; i++)
        {
            var (first, second) = (bins[2 * i], bins[(2 * i) + 1]);
            bins[i] = new Bin(first.Moments.With(second.Moments), first.Time, SpreadReading.Join(first.Spread, second.Spread), SpreadReading.Join(first.Tails, second.Tails));
        }

        bins.RemoveRange(MaxBins / 2, MaxBins / 2);
        Width *= 2;
    }
}

/// <summary>Neighbouring values, with the time of the first.</summary>
internal readonly record struct Bin(Moments Moments, DateTime? Time, SpreadReading? Spread, SpreadReading? Tails);
