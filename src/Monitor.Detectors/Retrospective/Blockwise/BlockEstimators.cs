using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Monitor.Detectors.Retrospective;

/// <summary>The estimates that one block gives.</summary>
internal static class BlockEstimators
{
    // 1 / the upper quartile of the standard normal distribution.
    private const double MadToStandardDeviation = 1.482602218505602;

    /// <summary>S_j of T_cf: <see cref="BlockStatistics.CfEstimate"/> on vectors.</summary>
    public static double Cf(ReadOnlySpan<double> block, WeightKernel kernel)
    {
        var lanes = Vector<double>.Zero;
        var sum = 0.0;
        for (var s = 1; s < block.Length; s++)
        {
            var value = Vector.Create(block[s]);
            var t = 0;
            for (; t <= s - Vector<double>.Count; t += Vector<double>.Count)
            {
                lanes += kernel.At(value - Vector.Create(block[t..]));
            }

            for (; t < s; t++)
            {
                sum += kernel.At(block[s] - block[t]);
            }
        }

        return ((2 * (sum + Vector.Sum(lanes))) + (block.Length * kernel.At(0))) / ((double)block.Length * block.Length);
    }

    public static double Mean(ReadOnlySpan<double> scores, ref double[] _) => Sums.Mean(scores);

    public static double SquaredMad(ReadOnlySpan<double> values, ref double[] scratch)
    {
        if (scratch.Length != values.Length)
        {
            scratch = new double[values.Length];
        }

        values.CopyTo(scratch);
        var median = ArrayStatistics.MedianInplace(scratch);
        foreach (ref var value in scratch.AsSpan())
        {
            value = Math.Abs(value - median);
        }

        var deviation = MadToStandardDeviation * ArrayStatistics.MedianInplace(scratch);
        return deviation * deviation;
    }
}
