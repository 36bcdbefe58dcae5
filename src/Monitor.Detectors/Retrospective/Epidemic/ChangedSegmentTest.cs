namespace Monitor.Detectors.Retrospective;

/// <summary>
/// The test of Račkauskas and Zuokas for one stretch whose variance differs from the rest. The maximum is exact, over every
/// start and every length below half the series. On rejection the change points are the stretch's start and end.
/// </summary>
public sealed record ChangedSegmentTest : SignificanceTest
{
    /// <summary>The limit of the normalised statistic, on the grid of the published critical values.</summary>
    internal static readonly SimulatedLimit Limit = new(gridSize: 1 << 14, (count, exponent) => new SegmentScan(SegmentScan.Weights(count, exponent), count));

    /// <summary>From 0 to below 1/2. The larger it is, the shorter the stretches that the test favours. The default is 1/4.</summary>
    public double Exponent { get; init; } = 0.25;

    /// <inheritdoc/>
    public override void Validate()
    {
        base.Validate();
        SettingRange.Require(Exponent is >= 0 and < 0.5, nameof(Exponent), "The exponent must be at least 0 and below 0.5.");
    }

    private protected override TestOutcome? Judge(Sample sample, Resampler resampler)
    {
        var scores = sample.Squares();
        if (!Sums.TryStandardize(scores))
        {
            return null;
        }

        var weights = SegmentScan.Weights(scores.Length, Exponent);
        var observed = new SegmentScan(weights, scores.Length).Of(scores);
        return new TestOutcome(
            observed,
            Calibration == Calibration.Asymptotic
                ? Limit.PValue(observed, Exponent, resampler)
                : resampler.PermutationPValue(scores, () => new SegmentScan(weights, scores.Length), observed));
    }

    private protected override ChangeResult Explain(ChangeResult result, Sample sample, Resampler resampler)
    {
        var scores = sample.Squares();
        Sums.TryStandardize(scores);
        var (_, start, length) = new SegmentScan(SegmentScan.Weights(scores.Length, Exponent), scores.Length).Find(scores);
        var end = start + length;
        double Deviation(double[] values) => Math.Min(Segment.Of(values).StandardDeviation * sample.Unit, double.MaxValue);
        return result with
        {
            ChangePoints = result.Reject ? [start, end] : [],
            Notes = length == 1 ? ["The stretch that differs most is a single value, which can hide longer ones. A smaller exponent gives it less weight."] : [],
            ChangedSegment = new ChangedSegment(
                start, length, Deviation(sample.Values[start..end]), Deviation([.. sample.Values[..start], .. sample.Values[end..]])),
        };
    }
}
