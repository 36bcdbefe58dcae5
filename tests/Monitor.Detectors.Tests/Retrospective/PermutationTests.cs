using CsCheck;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Retrospective;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Retrospective;

public class PermutationTests
{
    private static readonly double[] Borderline = Series.Gaussian(1, (150, 1), (150, 1.25));

    [Theory]
    [InlineData("fourier")]
    [InlineData("fourier in runs")]
    [InlineData("mood")]
    [InlineData("segment")]
    public void The_seed_alone_fixes_the_result(string method)
    {
        var test = (SignificanceTest)Methods.All[method];
        var alone = (test with { Threads = 1 }).On(Borderline);

        Assert.All([2, 7], threads =>
        {
            var shared = (test with { Threads = threads }).On(Borderline);
            Assert.Equal(alone.PValue, shared.PValue);
            Assert.Equal(alone.ChangePoints, shared.ChangePoints);
        });
        Assert.Contains([2, 3, 4], seed => (test with { Seed = seed }).On(Borderline).PValue != alone.PValue);
    }

    [Fact]
    public void The_generator_gives_the_reference_sequence()
    {
        var random = new SplitMix(0);

        Assert.Equal([0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454FUL], new[] { random.Next(), random.Next(), random.Next() });
    }

    [Fact]
    public void A_draw_is_scaled_as_by_plain_multiplication() => Gen.Select(Gen.UInt, Gen.ULong).ForAll(
        100,
        (bound, draw) => Assert.Equal(((UInt128)draw * bound) >> 64, SplitMix.Below(bound, draw)));

    [Theory]
    [InlineData(4, 24)]
    [InlineData(5, 120)]
    public void Every_order_is_equally_likely(int count, int orders)
    {
        var random = new SplitMix(1);
        var seen = Enumerable.Range(0, 1000 * orders).CountBy(_ =>
        {
            var shuffled = new char[count];
            random.Shuffle("abcde".AsSpan(0, count), shuffled.AsSpan());
            return new string(shuffled);
        }).ToList();

        Assert.Equal(orders, seen.Count);
        Assert.InRange(ChiSquared.CDF(orders - 1, seen.Sum(order => Math.Pow(order.Value - 1000, 2) / 1000)), 0.001, 0.999);
    }

    [Fact]
    public void Permuted_runs_stay_whole()
    {
        var reordering = new Reordering([0, 1, 2, 3, 4, 5, 6, 7, 8, 9], runLength: 3);
        var random = new SplitMix(1);
        var orders = Enumerable.Range(0, 500).Select(_ => string.Concat(reordering.Next(ref random).ToArray())).Distinct().ToList();

        Assert.Equal(24, orders.Count);
        Assert.All(orders, order => Assert.All(["012", "345", "678", "9"], run => Assert.Contains(run, order)));
    }

    [Fact]
    public void The_observed_order_counts_so_the_p_value_is_never_zero() =>
        Assert.Equal(1.0 / 100, new BlockwiseTest { Permutations = 99 }.On(Series.Gaussian(1, (100, 1), (100, 50))).PValue);

    [Fact]
    public void Ties_count_so_one_spike_in_equal_blocks_is_no_evidence() =>
        Assert.Equal(1, new BlockwiseTest().On([.. Enumerable.Repeat(0.1, 77), 0.7, .. Enumerable.Repeat(0.1, 122)]).PValue);

    [Fact]
    public void The_p_value_approaches_the_exact_one()
    {
        // Three spikes fall in the same half of 20 values with probability 2 * (10 * 9 * 8) / (20 * 19 * 18).
        var result = new BlockwiseTest { Blocks = 2, Permutations = 40_000, Center = Centering.None }.On(Series.Alternating((3, 5), (17, 1)));

        Assert.Equal(4.0 / 19, result.PValue!.Value, 0.006);
    }

    [Fact]
    public void Stopping_early_never_changes_the_decision() => Assert.All(Enumerable.Range(0, 60), seed =>
    {
        var values = Series.Gaussian(seed, (100, 1), (100, 1.35));
        var test = new BlockwiseTest { Permutations = 199 };

        Assert.Equal(test.On(values).Reject, test.Rejects(values));
    });

    [Fact]
    public void Progress_rises_to_one()
    {
        var reports = new Reports();
        new BlockwiseTest { Threads = 1 }.Run(Series.Gaussian(2, (200, 1)), reports, TestContext.Current.CancellationToken);

        Assert.Equal(reports.Order(), reports);
        Assert.Equal(1, reports[^1]);
    }

    [Fact]
    public void Vector_sums_equal_plain_sums_in_four_lanes_to_the_bit() => Gen.Double[-1e6, 1e6].Array[0, 50].ForAll(
        100,
        values =>
        {
            Assert.Equal(InFourLanes(values), Sums.Of(values));
            Assert.Equal(InFourLanes([.. values.Select(x => x * x)]), Sums.OfProducts(values, values));
        });

    private static double InFourLanes(double[] values)
    {
        var lanes = new double[4];
        var whole = values.Length / 4 * 4;
        for (var i = 0; i < whole; i++)
        {
            lanes[i % 4] += values[i];
        }

        return values[whole..].Aggregate(lanes[0] + lanes[1] + (lanes[2] + lanes[3]), (sum, value) => sum + value);
    }

    private sealed class Reports : List<double>, IProgress<double>
    {
        public void Report(double value) => Add(value);
    }
}
