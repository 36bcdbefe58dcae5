using MathNet.Numerics;

namespace Monitor.Detectors.Retrospective;

/// <summary>The Ljung-Box test for autocorrelation.</summary>
public static class LjungBox
{
    /// <summary>Tests the values. Null when they are constant or no more than the lags.</summary>
    /// <param name="values">The series in time order.</param>
    /// <param name="lags">The number of autocorrelations, at least 1.</param>
    public static TestOutcome? OnValues(ReadOnlySpan<double> values, int lags = 10) => Test(Sample.Of(values, Centering.Mean).Values, lags);

    /// <summary>Tests the squared deviations from the mean, which are autocorrelated when the variance clusters or changes.</summary>
    /// <param name="values">The series in time order.</param>
    /// <param name="lags">The number of autocorrelations, at least 1.</param>
    /// <returns>Null when the squares are constant or no more than the lags.</returns>
    public static TestOutcome? OnSquares(ReadOnlySpan<double> values, int lags = 10) => Test(Sample.Of(values, Centering.Mean).Squares(), lags);

    private static TestOutcome? Test(double[] scores, int lags)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(lags, 1);
        var count = scores.Length;
        if (count <= lags || Sample.IsConstant(scores) || !Sums.TryStandardize(scores))
        {
            return null;
        }

        var statistic = count * (count + 2.0) * Enumerable.Range(1, lags)
            .Sum(lag => Math.Pow(Sums.OfProducts(scores.AsSpan(lag), scores) / count, 2) / (count - lag));
        return new TestOutcome(statistic, SpecialFunctions.GammaUpperRegularized(lags / 2.0, statistic / 2));
    }
}
