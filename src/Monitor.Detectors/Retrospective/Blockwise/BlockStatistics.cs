using System.Buffers;

namespace Monitor.Detectors.Retrospective;

/// <summary>The blockwise statistics as functions of one non-negative estimate a block. Nothing here allocates.</summary>
internal static class BlockStatistics
{
    private const int MostBlocksOnStack = 128;

    // A block without variation has no logarithm; relative to the largest block, the floor keeps results free of the unit.
    private const double SmallestRelativeEstimate = 1e-30;

    /// <summary>The disagreement of equally long blocks under the papers' settings.</summary>
    public static double Disagreement(BlockStatistic statistic, ReadOnlySpan<double> estimates) =>
        Disagreement(statistic, estimates, [], WeightKernel.Published, giniExponent: 1);

    /// <summary>
    /// Zero when all blocks agree and larger the more they differ: I_w(0) - T_Four, T_N, T_Log / n - log n, T_cf or T_Max.
    /// For T_cf the estimates are those of <see cref="CfEstimate"/>.
    /// <paramref name="shares"/> holds each block's share of the values, or nothing when the blocks are equally long.
    /// </summary>
    public static double Disagreement(
        BlockStatistic statistic, ReadOnlySpan<double> estimates, ReadOnlySpan<double> shares, WeightKernel kernel, double giniExponent)
    {
        var (smallest, largest) = Extremes(estimates);
        if (statistic is BlockStatistic.Cf or BlockStatistic.Max || smallest == largest)
        {
            return largest - smallest;
        }

        var rented = estimates.Length > MostBlocksOnStack ? ArrayPool<double>.Shared.Rent(estimates.Length) : null;
        var logs = rented is null ? stackalloc double[estimates.Length] : rented.AsSpan(0, estimates.Length);
        for (var j = 0; j < logs.Length; j++)
        {
            logs[j] = Math.Log(Math.Max(estimates[j] / largest, SmallestRelativeEstimate));
        }

        var disagreement = statistic switch
        {
            BlockStatistic.Fourier => Fourier(logs, shares, kernel),
            BlockStatistic.Gini => Gini(logs, giniExponent),
            _ => Log(logs, shares),
        };
        if (rented is not null)
        {
            ArrayPool<double>.Shared.Return(rented);
        }

        return disagreement;
    }

    /// <summary>S_j of T_cf: the mean of I_w over all ordered pairs of a block's values.</summary>
    public static double CfEstimate(ReadOnlySpan<double> block, WeightKernel kernel)
    {
        var sum = 0.0;
        for (var s = 1; s < block.Length; s++)
        {
            for (var t = 0; t < s; t++)
            {
                sum += kernel.At(block[s] - block[t]);
            }
        }

        return ((2 * sum) + (block.Length * kernel.At(0))) / ((double)block.Length * block.Length);
    }

    private static double Fourier(ReadOnlySpan<double> logs, ReadOnlySpan<double> shares, WeightKernel kernel)
    {
        var peak = kernel.At(0);
        var sum = 0.0;
        for (var j = 1; j < logs.Length; j++)
        {
            for (var k = 0; k < j; k++)
            {
                sum += Share(shares, j, logs.Length) * Share(shares, k, logs.Length) * (peak - kernel.At(logs[j] - logs[k]));
            }
        }

        return 2 * sum;
    }

    private static double Gini(ReadOnlySpan<double> logs, double exponent)
    {
        var sum = 0.0;
        for (var j = 1; j < logs.Length; j++)
        {
            for (var k = 0; k < j; k++)
            {
                var distance = Math.Abs(logs[j] - logs[k]);
                sum += exponent == 1 ? distance : Math.Pow(distance, exponent);
            }
        }

        return 2 * sum / (logs.Length * (logs.Length - 1.0));
    }

    private static double Log(ReadOnlySpan<double> logs, ReadOnlySpan<double> shares)
    {
        double pooled = 0, meanLog = 0;
        for (var j = 0; j < logs.Length; j++)
        {
            var share = Share(shares, j, logs.Length);
            pooled += share * Math.Exp(logs[j]);
            meanLog += share * logs[j];
        }

        return Math.Max(0, Math.Log(pooled) - meanLog);
    }

    private static double Share(ReadOnlySpan<double> shares, int block, int blocks) => shares.IsEmpty ? 1.0 / blocks : shares[block];

    private static (double Smallest, double Largest) Extremes(ReadOnlySpan<double> estimates)
    {
        double smallest = estimates[0], largest = estimates[0];
        foreach (var estimate in estimates)
        {
            smallest = Math.Min(smallest, estimate);
            largest = Math.Max(largest, estimate);
        }

        return (smallest, largest);
    }
}
