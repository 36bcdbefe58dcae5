using MathNet.Numerics;

namespace Monitor.Detectors.Retrospective;

/// <summary>The normal limit of T_N (Dehling, Fried and Wornowizki, Theorem 2.2).</summary>
internal static class GiniLimit
{
    /// <summary>T_asy and its upper tail, for blocks whose estimates are means of their scores.</summary>
    public static TestOutcome Test(double gini, BlockScores blocks, double exponent)
    {
        var deviations = blocks.Scores.ToArray();
        var mean = Sums.RemoveMean(deviations);
        var gamma = Math.Sqrt(Sums.MeanSquare(deviations)) / mean;
        var blockLength = (double)deviations.Length / blocks.Blocks;
        var scaled = gamma > 0 ? Math.Pow(Math.Sqrt(blockLength) / gamma, exponent) * gini : 0;
        var statistic = Math.Sqrt(blocks.Blocks) * (scaled - Mean(exponent));
        return new TestOutcome(statistic, SpecialFunctions.Erfc(statistic / Math.Sqrt(2 * Variance(exponent))) / 2);
    }

    /// <summary>E|Z - Z'|^a for independent standard normal Z and Z'.</summary>
    public static double Mean(double exponent) =>
        Math.Pow(2, exponent) * SpecialFunctions.Gamma((exponent + 1) / 2) / Math.Sqrt(Math.PI);

    /// <summary>
    /// 4 Cov(|Z - Z'|^a, |Z - Z''|^a), from the absolute moments of two normals with correlation 1/2.
    /// At a = 1 it is 0.651, which the paper prints as the standard deviation.
    /// </summary>
    public static double Variance(double exponent)
    {
        // The series 2F1(-a/2, -a/2; 1/2; 1/4) - 1. MathNet's takes whole arguments only.
        double sum = 0, term = 1;
        for (var k = 0; k < 30; k++)
        {
            term *= Math.Pow(k - (exponent / 2), 2) / (4 * (k + 0.5) * (k + 1));
            sum += term;
        }

        return 4 * Math.Pow(Mean(exponent), 2) * sum;
    }
}
