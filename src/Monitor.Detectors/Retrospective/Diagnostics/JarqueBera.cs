namespace Monitor.Detectors.Retrospective;

/// <summary>The Jarque-Bera test of normality, from skewness and kurtosis.</summary>
public static class JarqueBera
{
    /// <summary>Tests the values against the chi-squared limit with two degrees of freedom. Null when they are constant.</summary>
    /// <param name="values">The sample, in any order.</param>
    public static TestOutcome? Test(ReadOnlySpan<double> values)
    {
        var sample = Sample.Of(values, Centering.Mean);
        if (Sample.IsConstant(values))
        {
            return null;
        }

        Sums.Normalize(sample.Values);
        var squares = sample.Squares();
        var skewness = Sums.OfProducts(squares, sample.Values) / sample.Count;
        var statistic = sample.Count / 6.0 * ((skewness * skewness) + (Math.Pow(Sums.MeanSquare(squares) - 3, 2) / 4));
        return new TestOutcome(statistic, Math.Exp(-statistic / 2));
    }
}
