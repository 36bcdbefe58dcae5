namespace Monitor.Detectors.Retrospective;

/// <summary>A block estimator and a blockwise statistic, combined over the blocks between <paramref name="edges"/>.</summary>
internal sealed class BlockComparison(BlockwiseTest test, BlockEstimator estimator, int[] edges) : IOrderStatistic
{
    private readonly double[] _estimates = new double[edges.Length - 1];
    private readonly double[] _shares = [.. edges.Zip(edges.Skip(1), (start, end) => (double)(end - start) / edges[^1])];

    // One buffer a block, because MathNet's median takes a whole array.
    private readonly double[][] _scratch = [.. edges.Skip(1).Select(_ => Array.Empty<double>())];

    public double Of(ReadOnlySpan<double> scores) =>
        BlockStatistics.Disagreement(test.Statistic, Estimate(scores), _shares, test.Kernel, test.GiniExponent);

    public ReadOnlySpan<double> Estimate(ReadOnlySpan<double> scores)
    {
        for (var j = 0; j < _estimates.Length; j++)
        {
            _estimates[j] = estimator(scores[edges[j]..edges[j + 1]], ref _scratch[j]);
        }

        return _estimates;
    }
}
