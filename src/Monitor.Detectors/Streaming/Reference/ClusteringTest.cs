using System.Numerics;
using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>
/// Tests what the ranks rest on: that the sizes of residuals are independent. It correlates each size with a quick and a slow
/// fading mean of those before it, which is the idea of McLeod and Li (1983) with weights that fade.
/// </summary>
[SkipLocalsInit]
internal static class ClusteringTest
{
    private const double QuickGain = 0.25;
    private const double SlowGain = 0.04;

    // A season that has been learnt from a few cycles leaves about this much.
    private const double LeftBySeason = 2;

    // In standard deviations: heavy tails must not drown the correlation.
    private const double LargestSize = 4;

    /// <summary>The larger correlation among the first <paramref name="count"/> residuals, in standard errors: about standard normal for independent ones.</summary>
    public static double Of(RegimeWindow window, int count) => Of(window.Residuals[..count]) - (window.HasSeason ? LeftBySeason : 0);

    private static double Of(ReadOnlySpan<double> measured)
    {
        Span<double> sizes = stackalloc double[measured.Length];
        var (mean, i) = (0.0, 0);
        for (; i <= sizes.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector.SquareRoot(Vector.MinNative(Vector.Abs(Vector.Create(measured[i..])), Vector.Create(LargestSize))).CopyTo(sizes[i..]);
        }

        for (; i < sizes.Length; i++)
        {
            sizes[i] = Math.Sqrt(double.MinNative(Math.Abs(measured[i]), LargestSize));
        }

        foreach (var size in sizes)
        {
            mean += size;
        }

        mean /= sizes.Length;
        var (quick, slow, withQuick, withSlow, squares) = (0.0, 0.0, 0.0, 0.0, 1e-9);
        foreach (var size in sizes)
        {
            var excess = size - mean;
            (withQuick, withSlow, squares) = (withQuick + (excess * quick), withSlow + (excess * slow), squares + (excess * excess));
            (quick, slow) = (quick + (QuickGain * (excess - quick)), slow + (SlowGain * (excess - slow)));
        }

        return Math.Max(withQuick * Math.Sqrt((2 - QuickGain) / QuickGain), withSlow * Math.Sqrt((2 - SlowGain) / SlowGain)) / squares * Math.Sqrt(sizes.Length);
    }
}
