namespace Monitor.Detectors.Retrospective;

/// <summary>
/// Kurtosis that a change of variance cannot imitate. Each block is cut into short runs, each run is scaled to unit
/// variance, and whole runs are permuted: they stay exchangeable wherever the variance goes. A block's kurtosis taken in one
/// piece would not do, because values of different scales form a mixture with heavier tails than either.
/// </summary>
internal static class LocalKurtosis
{
    public const int ShortestBlock = 10;

    private const int LongestRun = 50;
    private const int ShortestRun = 5;
    private const int RunsWantedInBlock = 4;

    /// <summary>One kurtosis a run.</summary>
    public static BlockScores Scores(double[] values, int[] edges)
    {
        var runs = Runs(edges);
        var squares = Array.ConvertAll(values, value => value * value);
        var scores = runs.SelectMany(block => block).Select(run =>
        {
            var span = squares.AsSpan(run);
            return Sums.Kurtosis(Sums.Of(span), Sums.OfProducts(span, span), span.Length);
        });
        var runEdges = new int[edges.Length];
        for (var j = 0; j < runs.Length; j++)
        {
            runEdges[j + 1] = runEdges[j] + runs[j].Length;
        }

        return new BlockScores([.. scores], runEdges, BlockEstimators.Mean);
    }

    /// <summary>The values with each run at unit variance.</summary>
    public static double[] Rescaled(double[] values, int[] edges)
    {
        var rescaled = values.ToArray();
        foreach (var run in Runs(edges).SelectMany(block => block))
        {
            Sums.Normalize(rescaled.AsSpan(run));
        }

        return rescaled;
    }

    /// <summary>For each block, its runs. They are about equally long, because a run's kurtosis grows with its length.</summary>
    private static Range[][] Runs(int[] edges)
    {
        var blocks = edges.Zip(edges.Skip(1), (start, end) => (Start: start, Length: end - start)).ToArray();
        var shortest = blocks.Min(block => block.Length);
        var runLength = (double)shortest / Math.Min(Math.Max(RunsWantedInBlock, Math.Ceiling((double)shortest / LongestRun)), shortest / ShortestRun);
        return Array.ConvertAll(blocks, block =>
        {
            var cuts = BlockEdges.Equal(block.Length, (int)Math.Round(block.Length / runLength));
            return cuts.Zip(cuts.Skip(1), (from, to) => (block.Start + from)..(block.Start + to)).ToArray();
        });
    }
}
