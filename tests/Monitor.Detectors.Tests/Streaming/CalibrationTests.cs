using CsCheck;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Retrospective;
using Monitor.Detectors.Streaming;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>The facts on which the thresholds rest.</summary>
public class CalibrationTests
{
    [Fact]
    public void Every_likelihood_ratio_has_mean_one_however_the_ranks_are_cut() => Gen.Int[1, 3999].Array[1, 32].ForAll(100, cuts =>
    {
        float[] edges = [0, .. cuts.Distinct().Order().Select(cut => cut / 4000f), 1];
        for (var lane = 0; lane < Alternatives.Count; lane++)
        {
            var mean = edges.Zip(edges.Skip(1)).Sum(cell =>
            {
                var ratios = Alternatives.LikelihoodRatios(new RankInterval(cell.First, cell.Second));
                return (double)(cell.Second - cell.First) * ratios.AsSpan()[lane];
            });
            Assert.Equal(1, mean, 1e-5);
        }
    });

    [Fact]
    public void The_weights_of_the_alternatives_that_page_add_up_to_one() =>
        Assert.Equal(1, Alternatives.All[..Alternatives.FirstLevel].Sum(alternative => alternative.Weight), 1e-12);

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(7)]
    public void The_blockwise_tail_is_right_where_it_is_known(double deviations)
    {
        // Of two blocks, every statistic is a function of their difference, which is normal.
        var calibration = BlockwiseNull.For(new BlockwiseSettings { Blocks = 2, Statistic = BlockStatistic.Gini });

        Assert.InRange(calibration.PValue([0, deviations * Math.Sqrt(2)]) / (2 * Normal.CDF(0, 1, -deviations)), 0.75, 1.5);
    }

    [Theory]
    [InlineData(BlockStatistic.Fourier)]
    [InlineData(BlockStatistic.Gini)]
    [InlineData(BlockStatistic.Log)]
    [InlineData(BlockStatistic.Cf)]
    [InlineData(BlockStatistic.Max)]
    public void Blockwise_p_values_are_uniform_without_a_change(BlockStatistic statistic)
    {
        const int Tests = 3000;
        var settings = new BlockwiseSettings { History = 240, Blocks = 6, Every = 240, Statistic = statistic };
        var (detector, random, ofVariance, ofKurtosis) = (new BlockwiseDetector(settings), new Random(1), 0, 0);
        for (var i = 0; i < Tests * settings.Every; i++)
        {
            if (detector.Add(NormalScore.Size(new RankInterval(0, 1), random.NextSingle())))
            {
                detector.Test(BlockwiseNull.For(settings));
                (ofVariance, ofKurtosis) = (ofVariance + (detector.VariancePValue < 0.05 ? 1 : 0), ofKurtosis + (detector.KurtosisPValue < 0.05 ? 1 : 0));
            }
        }

        Assert.All([ofVariance, ofKurtosis], count => Assert.InRange((double)count / Tests, 0.025, 0.065));
    }
}
