using System.Runtime.CompilerServices;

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
        private readonly int _bandwidth = (int)Math.Sqrt(count);

        // A piece of the bridge, after the points before it that its windows reach.
        private readonly double[] _points = new double[(int)Math.Sqrt(count) + Math.Min(count, Bridge.PieceLength)];

        // Weighting autocovariances by 1 - lag / b equals averaging the squared sums of all windows of b values,
        // those that overhang an end included, and that takes one pass.
        public double Of(ReadOnlySpan<double> scores)
        {
            var (largest, squares) = (0.0, 0.0);
            var before = _points.AsSpan(0, _bandwidth);
            before.Clear();
            while (!scores.IsEmpty)
            {
                var length = Math.Min(scores.Length, Bridge.PieceLength);
                Bridge.Continue(scores[..length], _points.AsSpan(_bandwidth - 1));
                (largest, squares) = AddPiece(_points.AsSpan(_bandwidth, length), _points.AsSpan(0, length), largest, squares);
                _points.AsSpan(length, _bandwidth).CopyTo(before);
                scores = scores[length..];
            }

            foreach (var start in before[..^1])
            {
                squares += (before[^1] - start) * (before[^1] - start);
            }

            return largest / Math.Sqrt(count) / (fixedScale ?? Math.Sqrt(squares / count / _bandwidth));
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private static (double Largest, double Squares) AddPiece(ReadOnlySpan<double> ends, ReadOnlySpan<double> starts, double largest, double squares)
        {
            for (var i = 0; i < ends.Length; i++)
            {
                (largest, squares) = (double.MaxNative(largest, Math.Abs(ends[i])), squares + ((ends[i] - starts[i]) * (ends[i] - starts[i])));
            }

            return (largest, squares);
        }
    }
}
