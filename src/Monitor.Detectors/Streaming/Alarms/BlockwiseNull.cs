using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Retrospective;
using Monitor.Detectors.Streaming.Reference;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>
/// The distribution of a blockwise statistic over normalised blocks without a change. Importance sampling
/// reaches its far tail: some draws widen all blocks, some a few, and each is weighted back to the truth.
/// </summary>
internal sealed class BlockwiseNull
{
    private const int Draws = 16_000;

    // A table that is thinned by this factor stays in the cache, and rounds a p-value up by a few percent.
    private const int Thinning = 16;

    private const int MostCached = 64;

    private static readonly ConcurrentDictionary<(BlockStatistic, int, int), BlockwiseNull> Cache = new();

    private readonly BlockStatistic statistic;
    private readonly double logSpread;
    private readonly double[] bounds;
    private readonly double[] pValues;

    private BlockwiseNull(BlockStatistic statistic, int blocks, int length)
    {
        (this.statistic, logSpread) = (statistic, Math.Sqrt(2.0 / length));
        var (reach, few) = (1 / Math.Sqrt(blocks), Math.Min(0.5, 1.5 / blocks));
        (double Share, double Width)[] proposals = [(1, 1), (1, 1 + reach), (1, 1 + (2.5 * reach)), (1, 1 + (4.5 * reach)), (1, 1 + (7 * reach)), (few, 3.5), (few, 6)];
        var (normals, disagreements, tails) = (new double[blocks], new double[Draws], new double[Draws]);
        long counter = 0;
        for (var draw = 0; draw < Draws; draw++)
        {
            var (share, width) = proposals[draw % proposals.Length];
            for (var block = 0; block < blocks; block++)
            {
                normals[block] = Normal.InvCDF(0, Uniform(counter++) < share ? width : 1, Uniform(counter++));
            }

            tails[draw] = proposals.Length / proposals.Sum(proposal => DensityRatio(normals, proposal.Share, proposal.Width)) / Draws;
            disagreements[draw] = Disagreement(normals);
        }

        Array.Sort(disagreements, tails);
        for (var draw = Draws - 2; draw >= 0; draw--)
        {
            tails[draw] += tails[draw + 1];
        }

        (bounds, pValues) = ([.. disagreements.Where((_, draw) => draw % Thinning == 0)], [.. tails.Where((_, draw) => draw % Thinning == 0)]);
    }

    public static BlockwiseNull For(BlockwiseSettings settings)
    {
        if (Cache.Count > MostCached)
        {
            Cache.Clear();
        }

        return Cache.GetOrAdd((settings.Statistic, settings.Blocks, settings.History / settings.Blocks), key => new BlockwiseNull(key.Item1, key.Item2, key.Item3));
    }

    /// <summary>What a statistic compares of a block whose variance is about 1. For normal values, the pairwise mean of T_cf is a function of the variance.</summary>
    public static double AsCompared(BlockStatistic statistic, double variance) =>
        statistic == BlockStatistic.Cf ? Math.Sqrt(Math.PI / (WeightKernel.Published.A + variance)) : variance;

    public double PValue(ReadOnlySpan<double> normals)
    {
        var found = bounds.AsSpan().BinarySearch(Disagreement(normals));
        return Math.Min(1, pValues[Math.Max(0, found < 0 ? ~found - 1 : found)]);
    }

    private static double Uniform(long counter) => ((Dither.Mix(counter) >> 12) + 0.5) / (1L << 52);

    private static double DensityRatio(double[] normals, double share, double width)
    {
        var ratio = 1.0;
        foreach (var z in normals)
        {
            ratio *= 1 - share + (share / width * Math.Exp(z * z / 2 * (1 - (1 / (width * width)))));
        }

        return ratio;
    }

    /// <summary>The statistic of estimates that vary as much as the variances of full blocks do.</summary>
    private double Disagreement(ReadOnlySpan<double> normals)
    {
        Span<double> estimates = stackalloc double[normals.Length];
        for (var block = 0; block < estimates.Length; block++)
        {
            estimates[block] = AsCompared(statistic, Math.Exp(logSpread * normals[block]));
        }

        return BlockStatistics.Disagreement(statistic, estimates);
    }
}
