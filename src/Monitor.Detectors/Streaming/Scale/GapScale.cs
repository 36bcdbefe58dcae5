using System.Numerics;
using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Scale;

/// <summary>
/// How much larger a return is expected to be because it spans a night, an outage or a slower pace. A random walk grows with the root of
/// its time. A closed market moves less than that, so each class of gap learns its own share of the root.
/// </summary>
internal sealed class GapScale
{
    // Each class holds gaps four times as long as the one before, from twice the usual gap on.
    private const int Classes = 6;
    private const int GapsRemembered = 32;

    // One wild return, in multiples of what was expected, must not spoil a mean.
    private const double LargestSurprise = 4;

    private Row shortfalls;
    private Row counts;
    private double usualGap;
    private double usualSize;
    private long previousTicks;
    private int seen;

    /// <summary>The scale of the return that was just added. It is not saved, since only that return's watchers read it.</summary>
    public double Latest { get; private set; } = 1;

    /// <summary>Takes the time of a return and its size, and returns its scale, which is at least 1.</summary>
    public double Add(long? ticks, double size, bool learns) => Latest = ticks is null ? 1 : ScaleOf(ticks.Value, size, learns);

    public void Transfer(StateCodec codec)
    {
        (shortfalls, counts, usualGap) = (codec.Pass(shortfalls), codec.Pass(counts), codec.Pass(usualGap));
        (usualSize, previousTicks, seen) = (codec.Pass(usualSize), codec.Pass(previousTicks), codec.Pass(seen));
    }

    private double ScaleOf(long ticks, double size, bool learns)
    {
        double gap = previousTicks > 0 ? ticks - previousTicks : 0;
        previousTicks = ticks;
        if (gap <= 0)
        {
            return 1;
        }

        var ratio = usualGap > 0 ? gap / usualGap : 1;
        FollowUsualGap(gap);
        if (ratio < 2)
        {
            usualSize += !learns ? 0 : usualSize > 0 ? (Math.Min(size, LargestSurprise * usualSize) - usualSize) / Math.Min(seen, GapsRemembered) : size;
            return 1;
        }

        var place = Math.Min(Classes - 1, (BitOperations.Log2((ulong)Math.Min(ratio, int.MaxValue)) - 1) / 2);
        var root = Math.Sqrt(ratio);
        var scale = Math.Max(1, (1 - shortfalls[place]) * root);
        if (learns && usualSize > 0 && size > 0)
        {
            var share = Math.Min(size / usualSize, LargestSurprise * scale) / root;
            counts[place] = Math.Min(GapsRemembered, counts[place] + 1);
            shortfalls[place] += (float)(1 - share - shortfalls[place]) / (counts[place] + 1);
        }

        return scale;
    }

    /// <summary>A running median in logarithms. It settles quickly, and then moves too slowly to follow a day at a slower pace.</summary>
    private void FollowUsualGap(double gap)
    {
        seen = Math.Min(SeriesRecord.Capacity, seen + 1);
        var step = 1 + (1.0 / seen);
        usualGap = seen == 1 || (seen < GapsRemembered && gap < usualGap / GapsRemembered) ? gap : RoughQuantiles.Clamp(gap, usualGap / step, usualGap * step);
    }

    [InlineArray(Classes)]
    private struct Row
    {
        private float first;
    }
}
