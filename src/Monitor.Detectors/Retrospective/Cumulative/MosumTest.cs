namespace Monitor.Detectors.Retrospective;

/// <summary>The MOSUM test: the variance in a moving window against that of the whole series.</summary>
public sealed record MosumTest : SplittingTest
{
    private static readonly SimulatedLimit Limit = new(gridSize: 2000, (count, bandwidth) => new LargestWindow(count, bandwidth));

    /// <summary>The window as a share of the series, from 0.01 to 0.5. The default is 0.15.</summary>
    public double Bandwidth { get; init; } = 0.15;

    private protected override Locator? OwnLocator => null;

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.Require(Bandwidth is >= 0.01 and <= 0.5, nameof(Bandwidth), "The bandwidth must be from 0.01 to 0.5.");
    }

    private protected override TestOutcome? Judge(Sample sample, Resampler resampler)
    {
        var scores = sample.Squares();
        if (!Sums.TryStandardize(scores))
        {
            return null;
        }

        var observed = new LargestWindow(scores.Length, Bandwidth).Of(scores);

        // The residual standard deviation of a regression on a constant is over n - 1.
        var statistic = observed * Math.Sqrt((scores.Length - 1.0) / scores.Length);
        return new TestOutcome(
            statistic,
            Calibration == Calibration.Asymptotic
                ? Limit.PValue(statistic, Bandwidth, resampler)
                : resampler.PermutationPValue(scores, () => new LargestWindow(scores.Length, Bandwidth), observed));
    }

    private protected override int Locate(Sample sample) => LikelihoodLocator.Locate(sample.Values, Moment.Variance);

    private sealed class LargestWindow(int count, double bandwidth) : IOrderStatistic
    {
        private readonly double[] _bridge = new double[count + 1];

        public double Of(ReadOnlySpan<double> scores)
        {
            Bridge.Fill(scores, _bridge);
            return Bridge.LargestIncrement(_bridge, Math.Max(1, (int)(count * bandwidth))) / Math.Sqrt(count);
        }
    }
}
