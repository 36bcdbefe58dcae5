namespace Monitor.Detectors.Retrospective;

/// <summary>A block estimator and a blockwise statistic, combined.</summary>
internal sealed class BlockComparison(BlockwiseTest test, BlockScores blocks) : IOrderStatistic
{
    private readonly double[] _estimates = new double[blocks.Blocks];
    private readonly double[] _shares = [.. blocks.Edges.Zip(blocks.Edges.Skip(1), (start, end) => (double)(end - start) / blocks.Scores.Length)];

    // One buffer a block, because MathNet's median takes a whole array.
    private readonly double[][] _scratch = [.. Enumerable.Repeat(Array.Empty<double>(), blocks.Blocks)];

    public double Of(ReadOnlySpan<double> scores) => OfEstimates(Estimate(scores));

    public double OfEstimates(ReadOnlySpan<double> estimates) => BlockStatistics.Disagreement(test.Statistic, estimates, _shares, test.Kernel, test.GiniExponent);

    public ReadOnlySpan<double> Estimate(ReadOnlySpan<double> scores)
    {
        for (var j = 0; j < _estimates.Length; j++)
        {
            _estimates[j] = blocks.Estimator(scores[blocks.Edges[j]..blocks.Edges[j + 1]], ref _scratch[j]);
        }

        return _estimates;
    }
}
