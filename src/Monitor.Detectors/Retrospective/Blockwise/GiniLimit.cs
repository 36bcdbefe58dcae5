using MathNet.Numerics;

namespace Monitor.Detectors.Retrospective;

/// <summary>The normal limit of T_N (Dehling, Fried and Wornowizki, Theorem 2.2).</summary>
internal static class GiniLimit
{
    /// <summary>T_asy and its upper tail. Null when the scores do not vary.</summary>
    public static TestOutcome? Test(double gini, Sample sample, Moment moment, int blocks, double exponent)
    {
        var gamma = Gamma(sample, moment);
        if (!(gamma > 0))
        {
            return null;
        }

        var blockLength = (double)sample.Count / blocks;
        var statistic = Math.Sqrt(blocks) * ((Math.Pow(Math.Sqrt(blockLength) / gamma, exponent) * gini) - Mean(exponent));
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

    /// <summary>The standard deviation of one value's influence on the logarithm of a block's estimate.</summary>
    private static double Gamma(Sample sample, Moment moment)
    {
        var squares = sample.Squares();
        double second = Sums.Mean(squares), fourth = Sums.MeanSquare(squares);
        return Math.Sqrt(Sums.MeanSquare(Array.ConvertAll(squares, square => moment switch
        {
            Moment.Variance => (square / second) - 1,
            Moment.Fourth => (square * square / fourth) - 1,
            _ => (square * square / fourth) - (2 * square / second) + 1,
        })));
    }
}
