using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

public class LocationTests
{
    [Theory]
    [InlineData("fourier")]
    [InlineData("gini")]
    [InlineData("mosum")]
    public void Splitting_finds_every_change(string method) => Assert.Equal(
        [230, 500, 610], Methods.Quick(method).On(Series.Alternating((230, 1), (270, 3), (110, 1), (390, 6))).ChangePoints);

    [Theory]
    [InlineData("fourier blocks locator")]
    [InlineData("cusum fourth")]
    [InlineData("mood")]
    public void The_papers_locators_find_a_sharp_change(string method)
    {
        var changes = Methods.Quick(method).On(Series.Alternating((230, 1), (270, 3))).ChangePoints;

        Assert.Contains(230, changes);
    }

    // The best single split of such a series often lies far from both ends of the episode.
    [Fact]
    public void A_short_episode_in_the_middle_seldom_leaves_a_stray_change() => Assert.InRange(
        Enumerable.Range(0, 60).Count(seed => Methods.Quick("fourier").On(Series.Gaussian(seed, (1000, 1), (100, 2.5), (1000, 1))).ChangePoints
            is [>= 980 and <= 1020, >= 1080 and <= 1120]),
        46,
        60);

    [Fact]
    public void The_likelihood_locator_is_the_Gaussian_split()
    {
        var values = Series.Gaussian(1, (70, 1), (50, 1.4));
        double Cost(double[] side) => side.Length * Math.Log(side.Average(x => x * x));

        Assert.Equal(Enumerable.Range(10, 101).MinBy(k => Cost(values[..k]) + Cost(values[k..])), LikelihoodLocator.Locate(values, Moment.Variance));
    }

    [Fact]
    public void A_change_keeps_ten_values_from_the_end() =>
        Assert.Equal(90, LikelihoodLocator.Locate(Series.Alternating((96, 1), (4, 50)), Moment.Variance));

    [Theory]
    [InlineData(24, new[] { 49 })]
    [InlineData(25, new[] { 25, 50 })]
    public void A_part_shorter_than_fifty_is_not_tested_again(int first, int[] expected) =>
        Assert.Equal(expected, new BlockwiseTest { Center = Centering.None }.On(Series.Alternating((first, 1), (25, 3), (200, 100))).ChangePoints);

    [Fact]
    public void A_change_of_kurtosis_is_placed_there_and_not_at_a_change_of_variance()
    {
        var errors = Enumerable.Range(0, 21).Select(seed =>
        {
            double[] values = [.. Series.Gaussian(seed, (600, 1), (1400, 4)), .. Series.Student(~seed, 4, (1500, 4))];
            return Methods.Quick("fourier kurtosis").On(values).ChangePoints.Select(change => Math.Abs(change - 2000)).DefaultIfEmpty(2000).Min();
        });

        Assert.InRange(errors.Order().ElementAt(10), 0, 50);
    }

    [Fact]
    public void An_outlier_does_not_move_a_change_of_the_mad()
    {
        var values = Series.Gaussian(5, (400, 1), (400, 3));
        values[100] = 1000;

        Assert.InRange(Assert.Single(new BlockwiseTest { Moment = Moment.Mad, Alpha = 0.01, Permutations = 499 }.On(values).ChangePoints), 390, 410);
    }

    [Fact]
    public void A_segment_has_its_own_mean_deviation_and_kurtosis()
    {
        var segment = Segment.Of([1, 2, 3, 10]);

        Assert.Equal((4, 4), (segment.Length, segment.Mean));
        Assert.Equal(Math.Sqrt(50.0 / 3), segment.StandardDeviation, 1e-14);
        Assert.Equal(4 * 1394.0 / 2500, segment.Kurtosis!.Value, 1e-14);
    }
}
