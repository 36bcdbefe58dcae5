using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>The log of the kurtosis in each quarter of a window, in ticks. One switch of mode or one upset spoils only one quarter.</summary>
internal struct QuarterKurtoses
{
    private PowerSums sums;
    private Quarters logs;

    public void Add(in PowerSums block) => sums += block;

    public void EndQuarter()
    {
        (logs[3], logs[2], logs[1]) = (logs[2], logs[1], logs[0]);
        logs[0] = sums.Kurtosis is > 0 and var kurtosis ? (short)LogScale.Of((float)kurtosis) : LogScale.None;
        sums = default;
    }

    /// <summary>The mean over a count of the quarters, those that have changed least. It is negative for a fall, and null if the series rested for a quarter.</summary>
    public readonly int? Read(ChangeDirection direction, int count)
    {
        var (low, high) = Ordered(logs[0], logs[1]);
        var (otherLow, otherHigh) = Ordered(logs[2], logs[3]);
        var ((lowest, middle), (otherMiddle, highest)) = (Ordered(low, otherLow), Ordered(high, otherHigh));
        var (second, third) = Ordered(middle, otherMiddle);
        Span<int> sorted = [lowest, second, third, highest];
        var sum = 0;
        for (var i = 0; i < count; i++)
        {
            sum += direction == ChangeDirection.Up ? sorted[i] : -sorted[^(i + 1)];
        }

        return sorted[0] == LogScale.None ? null : sum / count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Low, int High) Ordered(int a, int b) => (Math.Min(a, b), Math.Max(a, b));

    [InlineArray(WindowSums.Quarters)]
    private struct Quarters
    {
        private short first;
    }
}
