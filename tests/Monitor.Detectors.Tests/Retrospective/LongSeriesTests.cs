using System.Numerics;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

/// <summary>The ways of reordering that take over from a plain shuffle in long series must be just as random.</summary>
public class LongSeriesTests
{
    [Fact]
    public void Every_division_into_blocks_is_equally_likely()
    {
        // Each score is a bit, so a block's sum says which it holds.
        int[] lengths = [1, 2, 4];
        var dealer = new RandomBlocks([.. Enumerable.Range(0, 7).Select(bit => (double)(1 << bit))], [0, 1, 3, 7]);
        var random = new SplitMix(1);

        var divisions = dealer.Means(ref random, 21_000).Select(means => means.Zip(lengths, (mean, length) => (uint)(mean * length)).ToArray()).ToList();

        Assert.All(divisions, sums => Assert.Equal(lengths, sums.Select(BitOperations.PopCount)));
        AssertEven(divisions.Select(sums => string.Join(' ', sums)), outcomes: 7 * 15);
    }

    [Fact]
    public void Every_order_is_equally_likely_after_a_shuffle_in_piles()
    {
        var (piles, random) = (new PileShuffle(), new SplitMix(2));
        double[] items = [.. Enumerable.Range(0, 1003).Select(i => (double)i)], shuffled = new double[items.Length];

        var orders = Enumerable.Range(0, 2400).Select(_ =>
        {
            piles.Shuffle(items, shuffled, ref random);
            return string.Join(' ', shuffled.Where(item => item is 0 or 1 or 8 or 1002));
        }).ToList();

        Assert.Equal(items, shuffled.Order());
        AssertEven(orders, outcomes: 24);
    }

    [Fact]
    public void Dealing_gives_the_p_value_of_shuffling_on_any_number_of_threads()
    {
        double[] values = [.. Normal.Samples(new Random(5), 0, 1).Take(RandomBlocks.FewestScores + 3)];
        var test = new BlockwiseTest { Permutations = 800 };

        var (dealt, shuffled) = (PValue(test, values), PValue(test, values.AsSpan(4)));

        Assert.InRange(shuffled, 0.1, 0.9);
        Assert.Equal(shuffled, dealt, 0.07);
        Assert.Equal(dealt, PValue(test with { Threads = 1 }, values));
    }

    private static double PValue(ChangeTest test, ReadOnlySpan<double> values) => test.Run(values, null, TestContext.Current.CancellationToken).PValue!.Value;

    private static void AssertEven(IEnumerable<string> draws, int outcomes)
    {
        var counts = draws.CountBy(draw => draw).Select(outcome => outcome.Value).ToList();
        var expected = counts.Average();

        Assert.Equal(outcomes, counts.Count);
        Assert.InRange(ChiSquared.CDF(outcomes - 1, counts.Sum(count => Math.Pow(count - expected, 2) / expected)), 0.001, 0.999);
    }
}
