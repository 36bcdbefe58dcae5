using MathNet.Numerics.Statistics;

namespace Monitor.Detectors.Retrospective;

/// <summary>
/// Mood's rank test of scale, at the split where it is largest (Ross 2013). It is free of the distribution and
/// resists outliers, but also reacts to a shift of the level. Tied values share their mean rank.
/// </summary>
public sealed record MoodTest : SplittingTest
{
    private protected override Locator? OwnLocator => Locator.Peak;

    /// <inheritdoc/>
    public override void Validate()
    {
        SettingRange.Require(Calibration == Calibration.Permutation, nameof(Calibration), "Mood's test has no asymptotic p-value; permuting its ranks is exact.");
        base.Validate();
    }

    private protected override TestOutcome? Judge(Sample sample, Resampler resampler)
    {
        var scores = ScoresOf(sample);
        if (!Sums.TryStandardize(scores))
        {
            return null;
        }

        var statistic = new LargestStandardizedSum(scores.Length);
        var observed = statistic.Of(scores);
        return new TestOutcome(observed, resampler.PermutationPValue(scores, () => statistic, observed));
    }

    private protected override int Locate(Sample sample)
    {
        if (Locator == Locator.Likelihood)
        {
            return LikelihoodLocator.Locate(sample.Values, Moment.Variance);
        }

        var scores = ScoresOf(sample);
        Sums.RemoveMean(scores);
        var bridge = Bridge.Of(scores);
        return Splits.Best(sample.Count, before => Math.Abs(bridge[before]) * Precision(before, sample.Count));
    }

    private static double[] ScoresOf(Sample sample) =>
        Array.ConvertAll(sample.Values.Ranks(RankDefinition.Average), rank => Math.Pow(rank - ((sample.Count + 1) / 2.0), 2));

    /// <summary>1 / the standard deviation of a sum of standardised scores drawn without replacement. Without ties it gives the published sigma_t.</summary>
    private static double Precision(int drawn, int count) => Math.Sqrt((count - 1.0) / drawn / (count - drawn));

    /// <summary>Keeps no scratch state, so threads can share it.</summary>
    private sealed class LargestStandardizedSum(int count) : IOrderStatistic
    {
        private readonly double[] _precisions = [.. Enumerable.Range(1, count - 1).Select(drawn => Precision(drawn, count))];

        public double Of(ReadOnlySpan<double> scores)
        {
            double sum = 0, largest = 0;
            for (var i = 0; i < _precisions.Length; i++)
            {
                sum += scores[i];
                largest = double.MaxNative(largest, Math.Abs(sum) * _precisions[i]);
            }

            return largest;
        }
    }
}
