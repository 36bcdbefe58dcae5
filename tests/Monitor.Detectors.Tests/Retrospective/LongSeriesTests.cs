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

    [Theory]
    [InlineData(6)]
    [InlineData(2.5)]
    public void Every_order_is_equally_likely_after_a_shuffle_in_piles_even_if_they_often_overflow(double spareDeviations)
    {
        double[] items = [.. Enumerable.Range(0, 1003).Select(i => (double)i)];
        var (piles, random) = (new PileShuffle(items, spareDeviations), new SplitMix(2));

        var orders = Enumerable.Range(0, 2400).Select(_ => piles.Next(ref random).ToArray()).ToList();

        Assert.All(orders, order => Assert.True(order.Order().SequenceEqual(items)));
        AssertEven(orders.ConvertAll(order => string.Join(' ', order.Where(item => item is 0 or 1 or 8 or 1002))), outcomes: 24);
    }

    [Theory]
    [InlineData(Bridge.PieceLength)]
    [InlineData((2 * Bridge.PieceLength) + 77)]
    public void A_bridge_in_pieces_gives_the_statistics_of_a_whole_one(int count)
    {
        double[] values = [.. Normal.Samples(new Random(3), 0, 1).Take(count).Select((value, i) => Math.Abs(i - Bridge.PieceLength) < 40 ? 3 * value : value)];
        var scores = Array.ConvertAll(values, value => value * value);
        Sums.TryStandardize(scores);
        var (bridge, bandwidth) = (Bridge.Of(scores), (int)Math.Sqrt(count));
        var longRun = Sums.MeanSquare(scores) + Enumerable.Range(1, bandwidth).Sum(lag => 2 * (1 - ((double)lag / bandwidth)) * Sums.OfProducts(scores.AsSpan(lag), scores) / count);
        var ofShortStretches = Enumerable.Range(1, 200).Max(length => Bridge.LargestIncrement(bridge, length) * Math.Pow((double)length / count, -0.25) / Math.Sqrt(count));

        var cusum = new CusumTest { Center = Centering.None, Calibration = Calibration.Asymptotic }.Run(values, cancellationToken: TestContext.Current.CancellationToken);
        var segment = new ChangedSegmentTest { Center = Centering.None, Permutations = 20 }.Run(values, cancellationToken: TestContext.Current.CancellationToken);

        Assert.Equal(bridge.Max(Math.Abs) / Math.Sqrt(count * longRun), cusum.Statistic!.Value, 1e-9);
        Assert.Equal(ofShortStretches, segment.Statistic!.Value, 1e-9);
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
