namespace Monitor.Detectors.Retrospective;

/// <summary>The CUSUM test of squares or fourth powers. Strong against one change; several can cancel out.</summary>
public sealed record CusumTest : SplittingTest
{
    /// <summary>The variance (the default) or the raw fourth moment.</summary>
    public Moment Moment { get; init; }

    /// <summary>What the sums are divided by. The default is the long-run standard deviation.</summary>
    public CusumScale Scale { get; init; }

    private protected override Locator? OwnLocator => Locator.Peak;

    private protected override bool LimitHasClosedForm => true;

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.RequireDefined(Scale, nameof(Scale));
        SettingRange.Require(
            Moment is Moment.Variance or Moment.Fourth,
            nameof(Moment),
            "CUSUM tests the variance or the raw fourth moment. The blockwise tests take the others.");
    }

    private protected override TestOutcome? Judge(Sample sample, Resampler resampler)
    {
        var scores = ScoresOf(sample);
        if (!Sums.TryStandardize(scores.ToArray()))
        {
            return null;
        }

        var mean = Sums.RemoveMean(scores);
        double? scale = Scale switch
        {
            CusumScale.Independent => Math.Sqrt(Sums.MeanSquare(scores)),
            CusumScale.Gaussian => (Moment == Moment.Variance ? Math.Sqrt(2) : Math.Sqrt(96) / 3) * mean,
            _ => null,
        };
        var observed = new LargestSum(scores.Length, scale).Of(scores);
        return new TestOutcome(
            observed,
            Calibration == Calibration.Asymptotic
                ? Kolmogorov.UpperTail(observed)
                : resampler.PermutationPValue(scores, () => new LargestSum(scores.Length, scale), observed));
    }

    private protected override int Locate(Sample sample)
    {
        if (Locator == Locator.Likelihood)
        {
            return LikelihoodLocator.Locate(sample.Values, Moment);
        }

        var scores = ScoresOf(sample);
        Sums.RemoveMean(scores);
        var bridge = Bridge.Of(scores);
        return Splits.Best(sample.Count, before => Math.Abs(bridge[before]));
    }

    private double[] ScoresOf(Sample sample) => Moment == Moment.Variance ? sample.Squares() : sample.FourthPowers();

    private sealed class LargestSum(int count, double? fixedScale) : IOrderStatistic
    {
        private readonly double[] _bridge = new double[count + 1];

        public double Of(ReadOnlySpan<double> scores)
        {
            Bridge.Fill(scores, _bridge);
            var largest = 0.0;
            foreach (var sum in _bridge)
            {
                largest = double.MaxNative(largest, Math.Abs(sum));
            }

            return largest / Math.Sqrt(count) / (fixedScale ?? LongRunScale());
        }

        // Weighting autocovariances by 1 - lag / b equals averaging the squared sums of all windows of b values,
        // those that overhang an end included, and that takes one pass.
        private double LongRunScale()
        {
            var bandwidth = (int)Math.Sqrt(count);
            var total = 0.0;
            for (var end = 1; end < count + bandwidth; end++)
            {
                var window = _bridge[Math.Min(end, count)] - _bridge[Math.Max(end - bandwidth, 0)];
                total += window * window;
            }

            return Math.Sqrt(total / count / bandwidth);
        }
    }
}
