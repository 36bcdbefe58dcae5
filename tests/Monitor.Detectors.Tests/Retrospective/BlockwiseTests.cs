using CsCheck;
using MathNet.Numerics;
using Monitor.Detectors.Retrospective;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Retrospective;

public class BlockwiseTests
{
    // Two blocks with variances 1 and 4.
    private static readonly double[] OneThenFour = Series.Alternating((10, 1), (10, 2));
    private static readonly double LogFour = Math.Log(4);

    public static TheoryData<BlockwiseTest, double> SmallCases => new()
    {
        { new(), Math.Sqrt(Math.PI / 1.5) * (1 + Math.Exp(-LogFour * LogFour / 6)) / 2 },
        { new() { Weight = FourierWeight.Laplace, WeightA = 1 }, 1 + (1 / (1 + (LogFour * LogFour))) },
        { new() { Weight = FourierWeight.Uniform, WeightA = 0.5 }, 0.5 + (Math.Sin(LogFour / 2) / LogFour) },
        { new() { Statistic = BlockStatistic.Gini, Calibration = Calibration.Permutation, GiniExponent = 0.5 }, Math.Sqrt(LogFour) },
        { new() { Statistic = BlockStatistic.Gini }, Math.Sqrt(2) * ((Math.Sqrt(10) / 0.6 * LogFour) - (2 / Math.Sqrt(Math.PI))) },
        { new() { Statistic = BlockStatistic.Log }, (20 * Math.Log(50)) - (10 * LogFour) },
        { new() { Statistic = BlockStatistic.Max }, 3 },
        { new() { Statistic = BlockStatistic.Max, Moment = Moment.Fourth }, 15 },
        { new() { Statistic = BlockStatistic.Max, Moment = Moment.Kurtosis }, 0 },
        { new() { Statistic = BlockStatistic.Max, Moment = Moment.Mad }, 3 * 1.482602218505602 * 1.482602218505602 },
        { new() { Statistic = BlockStatistic.Cf, Weight = FourierWeight.Laplace, WeightA = 1 }, (1.0 / 5) - (1.0 / 17) },
    };

    [Theory]
    [MemberData(nameof(SmallCases), DisableDiscoveryEnumeration = true)]
    public void The_statistic_of_two_small_blocks_follows_the_formula(BlockwiseTest test, double expected) =>
        Assert.Equal(expected, (test with { Blocks = 2 }).On(OneThenFour).Statistic!.Value, 1e-12);

    [Fact]
    public void Given_edges_weigh_each_block_by_its_length()
    {
        var result = new BlockwiseTest { Statistic = BlockStatistic.Log, Edges = [10] }.On(Series.Alternating((10, 1), (30, 2)));

        Assert.Equal((40 * Math.Log(130)) - (30 * LogFour), result.Statistic!.Value, 1e-12);
        Assert.Equal([10], result.ChangePoints);
    }

    [Fact]
    public void Given_edges_serve_again_in_the_parts() =>
        Assert.Equal([100, 300], new BlockwiseTest { Edges = [100, 300] }.On(Series.Alternating((100, 1), (200, 2), (100, 5))).ChangePoints);

    [Fact]
    public void An_edge_beyond_the_series_is_refused() =>
        Assert.Throws<ArgumentException>("Edges", () => new BlockwiseTest { Edges = [19] }.On(OneThenFour));

    [Theory]
    [InlineData(6000, 13)]
    [InlineData(1024, 8)]
    [InlineData(1023, 7)]
    public void Gini_takes_the_floor_of_n_to_the_three_tenths_blocks(int count, int blocks) => Assert.Equal(blocks, BlockEdges.GiniBlocks(count));

    [Fact]
    public void The_printed_standard_deviation_of_the_Gini_limit_is_its_variance() =>
        Assert.Equal((4.0 / 3) + (8 / Math.PI * (Math.Sqrt(3) - 2)), GiniLimit.Variance(1), 1e-14);

    [Theory]
    [InlineData(0.3)]
    [InlineData(1.7)]
    public void The_Gini_limit_of_any_exponent_matches_simulation(double exponent)
    {
        var triples = Series.Gaussian(1, (900_000, 1)).Chunk(3)
            .Select(z => (First: Math.Pow(Math.Abs(z[0] - z[1]), exponent), Second: Math.Pow(Math.Abs(z[0] - z[2]), exponent))).ToArray();
        double first = triples.Average(t => t.First), second = triples.Average(t => t.Second);

        Assert.Equal(1, first / GiniLimit.Mean(exponent), 0.01);
        Assert.Equal(1, 4 * triples.Average(t => (t.First - first) * (t.Second - second)) / GiniLimit.Variance(exponent), 0.04);
    }

    [Theory]
    [InlineData(FourierWeight.Gaussian, 40)]
    [InlineData(FourierWeight.Laplace, 40)]
    [InlineData(FourierWeight.Uniform, 1.5)]
    public void The_kernel_is_the_cosine_transform_of_its_weight(FourierWeight weight, double reach)
    {
        double Weight(double u) => Math.Exp(weight switch { FourierWeight.Gaussian => -1.5 * u * u, FourierWeight.Laplace => -1.5 * u, _ => 0 });

        Assert.All([0, 0.7, -2], x =>
            Assert.Equal(2 * Integrate.GaussLegendre(u => Math.Cos(u * x) * Weight(u), 0, reach, 256), new WeightKernel(weight, 1.5).At(x), 1e-9));
    }

    [Fact]
    public void The_vector_cf_estimate_equals_the_plain_one() =>
        Gen.Select(Gen.Int[-40, 40].Select(i => i / 4.0).Array[1, 70], Gen.Enum<FourierWeight>()).ForAll(
            100,
            (block, weight) => Assert.Equal(BlockStatistics.CfEstimate(block, new(weight, 1.5)), BlockEstimators.Cf(block, new(weight, 1.5)), 1e-12));

    [Theory]
    [InlineData(10)]
    [InlineData(200)]
    public void The_statistics_allocate_nothing(int blocks)
    {
        double[] estimates = [.. Enumerable.Range(1, blocks).Select(j => (double)j)];
        foreach (var statistic in Enum.GetValues<BlockStatistic>())
        {
            Assert.Equal(0, Allocation.OfEachRun(() => BlockStatistics.Disagreement(statistic, estimates)));
        }
    }

    [Theory]
    [InlineData(Centering.Mean)]
    [InlineData(Centering.None)]
    public void A_block_of_zeros_is_named_and_found(Centering center)
    {
        var result = new BlockwiseTest { Center = center, Alpha = 0.001 }.On(Series.Gaussian(4, (200, 1), (50, 0), (250, 1)));

        Assert.StartsWith("1 of the 10 blocks has no spread, the first at indices 200 to 249.", Assert.Single(result.Notes));
        Assert.Equal([200, 250], result.ChangePoints);
        Assert.Equal(new Segment(200, 50, 0, 0, null), result.Segments[1]);
    }
}
