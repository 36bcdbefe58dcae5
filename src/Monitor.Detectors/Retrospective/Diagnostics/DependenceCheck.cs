namespace Monitor.Detectors.Retrospective;

/// <summary>Looks for dependence that the changes found do not explain. A change of variance alone makes squares autocorrelated.</summary>
internal static class DependenceCheck
{
    private const int Lags = 10;
    private const double Level = 0.001;

    // In a long series, dependence too weak to matter is still significant. This bounds the sum of squared autocorrelations.
    private const double LeastStrength = 0.01;

    // In standard deviations. Two outliers that happen to be neighbours are no dependence.
    private const double LargestSize = 3;

    // Splitting chops clustered volatility into many short segments, each of which then looks independent.
    private const int ManyChanges = 6;
    private const int ShortSegment = 300;

    public static Dependence Of(double[] values, IReadOnlyList<int> changePoints)
    {
        var within = Within(values, changePoints);
        var chopped = changePoints.Count >= ManyChanges && values.Length / (changePoints.Count + 1) < ShortSegment;
        return within == Dependence.None && chopped ? Within(values, []) : within;
    }

    private static Dependence Within(double[] values, IReadOnlyList<int> changePoints)
    {
        // Signs, because Ljung-Box on the values rejects too often when their variance is uneven.
        var signs = values.ToArray();
        var sizes = new double[values.Length];
        foreach (var (start, length) in Splits.Stretches(values.Length, changePoints))
        {
            var segment = signs.AsSpan(start, length);
            if (!Sums.TryStandardize(segment))
            {
                segment.Clear();
            }

            for (var i = start; i < start + length; i++)
            {
                sizes[i] = Math.Min(Math.Abs(signs[i]), LargestSize);
                signs[i] = Math.Sign(signs[i]);
            }

            Sums.RemoveMean(segment);
            Sums.RemoveMean(sizes.AsSpan(start, length));
        }

        return IsClear(signs) ? Dependence.Autocorrelation : IsClear(sizes) ? Dependence.Clustering : Dependence.None;
    }

    private static bool IsClear(double[] scores) =>
        LjungBox.OnValues(scores, Lags) is { PValue: < Level } outcome && outcome.Statistic > LeastStrength * scores.Length;
}
