namespace Monitor.Detectors.Retrospective;

/// <summary>
/// Divides changes of variance out of a series before its kurtosis is tested. A block that spans such a change is a
/// mixture with heavier tails than either side, and would pass for a change of kurtosis.
/// </summary>
internal static class VarianceRemoval
{
    public static Sample Apply(Sample sample, Resampler resampler)
    {
        var varianceTest = new BlockwiseTest
        {
            Statistic = BlockStatistic.Log,
            Alpha = 0.01,
            Permutations = 499,
            PermutationBlock = resampler.Test.PermutationBlock,
            Seed = resampler.Test.Seed,
            Threads = resampler.Test.Threads,
        };
        var changes = varianceTest.FindChanges(sample, new Resampler(varianceTest, resampler.Supervision, DecisionOnly: true).For(sample));
        var values = sample.Values.ToArray();
        foreach (var (start, length) in Splits.Stretches(values.Length, changes))
        {
            Sums.Normalize(values.AsSpan(start, length));
        }

        return sample with { Values = values, RemovedVarianceChanges = changes };
    }
}
