namespace Monitor.Detectors.Retrospective;

/// <summary>Estimates a quantity from one block of scores. It may replace and overwrite <paramref name="scratch"/>.</summary>
internal delegate double BlockEstimator(ReadOnlySpan<double> scores, ref double[] scratch);

/// <summary>What a blockwise test permutes, where the blocks lie among these scores, and the estimate that a block of them gives.</summary>
internal sealed record BlockScores(double[] Scores, int[] Edges, BlockEstimator Estimator)
{
    public int Blocks => Edges.Length - 1;

    public bool EstimatesMeans => Estimator == BlockEstimators.Mean;

    public static BlockScores Of(Sample sample, int[] edges, Moment moment) => moment switch
    {
        Moment.Variance => new(sample.Squares(), edges, BlockEstimators.Mean),
        Moment.Fourth => new(sample.FourthPowers(), edges, BlockEstimators.Mean),
        Moment.Kurtosis => LocalKurtosis.Scores(sample.Values, edges),
        _ => new(sample.Values, edges, BlockEstimators.SquaredMad),
    };

    /// <summary>T_cf works in the series' own unit. The limit keeps the kernel's argument finite.</summary>
    public static BlockScores OfCf(Sample sample, int[] edges, WeightKernel kernel) => new(
        Array.ConvertAll(sample.Values, value => Math.Clamp(value * sample.Unit, -1e150, 1e150)),
        edges,
        (ReadOnlySpan<double> block, ref double[] _) => BlockEstimators.Cf(block, kernel));
}
