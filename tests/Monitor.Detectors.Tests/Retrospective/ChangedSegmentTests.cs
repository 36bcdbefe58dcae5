using CsCheck;
using Monitor.Detectors.Retrospective;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Retrospective;

public class ChangedSegmentTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    public void A_small_case_follows_the_formula(double exponent)
    {
        // The squares have mean 2.6 and deviation 3.2, and the episode's exceed that mean by 4 * 6.4.
        var result = new ChangedSegmentTest { Exponent = exponent }.On(Series.Alternating((6, 1), (4, 3), (10, 1)));

        Assert.Equal(25.6 * Math.Pow(4, -exponent) / Math.Pow(20, 0.5 - exponent) / 3.2, result.Statistic!.Value, 1e-12);
        Assert.Equal([6, 10], result.ChangePoints);
        Assert.Equal(new ChangedSegment(6, 4, Math.Sqrt(12), Math.Sqrt(16.0 / 15)), result.ChangedSegment);
    }

    [Fact]
    public void An_episode_may_last_to_the_end()
    {
        var result = new ChangedSegmentTest().On(Series.Alternating((70, 2), (30, 1)));

        Assert.Equal([70, 100], result.ChangePoints);
        Assert.Equal([70, 30], result.Segments.Select(segment => segment.Length));
    }

    [Fact]
    public void An_outlier_that_outweighs_every_stretch_is_pointed_out()
    {
        var result = new ChangedSegmentTest().On([.. Series.Gaussian(1, (200, 1)), 100, .. Series.Gaussian(2, (200, 1))]);

        Assert.False(result.Reject);
        Assert.Contains("single value", Assert.Single(result.Notes));
    }

    // Small whole numbers make ties common, and the first of equal stretches must win.
    [Fact]
    public void The_pruned_scan_equals_the_scan_of_every_stretch() =>
        Gen.Select(Gen.OneOf(Gen.Int[-2, 2].Select(i => (double)i).Array[3, 400], Gen.Double[-1, 1].Array[3, 400]), Gen.Int[0, 7].Select(i => i * 0.07)).ForAll(
            1000,
            (scores, exponent) =>
            {
                var weights = SegmentScan.Weights(scores.Length, exponent);
                var scan = new SegmentScan(weights, scores.Length);
                var expected = ScanEveryStretch(scores, weights);

                Assert.Equal(expected, scan.Find(scores));
                Assert.True(scan.Reaches(scores, expected.Value));
                Assert.False(scan.Reaches(scores, Math.BitIncrement(expected.Value)));
            });

    // Zuokas, Table 1.
    [Theory]
    [InlineData(0, 1.726)]
    [InlineData(0.4375, 3.577)]
    public void The_limit_has_the_published_critical_values(double exponent, double atFivePercent)
    {
        var resampler = new Resampler(new ChangedSegmentTest().Resampling, default, DecisionOnly: false);

        Assert.Equal(0.05, ChangedSegmentTest.Limit.PValue(atFivePercent, exponent, resampler), 0.015);
    }

    [Fact]
    public void An_episode_is_found_among_a_hundred_thousand_values()
    {
        var result = new ChangedSegmentTest { Permutations = 99 }.On(Series.Gaussian(1, (60_000, 1), (2000, 1.5), (38_000, 1)));

        Assert.Collection(result.ChangePoints, start => Assert.InRange(start, 59_950, 60_050), end => Assert.InRange(end, 61_950, 62_050));
    }

    private static (double Value, int Start, int Length) ScanEveryStretch(double[] scores, double[] weights)
    {
        var bridge = Bridge.Of(scores);
        var best = (Value: -1.0, Start: 0, Length: 0);
        for (var length = 1; 2 * length < scores.Length; length++)
        {
            for (var start = 0; start + length <= scores.Length; start++)
            {
                var value = weights[length] * Math.Abs(bridge[start + length] - bridge[start]);
                best = value > best.Value ? (value, start, length) : best;
            }
        }

        return best;
    }
}
