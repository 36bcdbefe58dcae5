namespace Monitor.Detectors.Streaming.Reference;

/// <summary>
/// Tests what the ranks rest on: that the sizes of residuals are independent. It correlates each size with a quick and a slow
/// fading mean of those before it, which is the idea of McLeod and Li (1983) with weights that fade.
/// </summary>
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
        var mean = 0.0;
        for (var i = 0; i < sizes.Length; i++)
        {
            mean += sizes[i] = Math.Sqrt(double.MinNative(Math.Abs(measured[i]), LargestSize));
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
