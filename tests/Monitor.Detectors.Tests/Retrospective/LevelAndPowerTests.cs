using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

public class LevelAndPowerTests
{
    public static TheoryData<string> PermutationTests =>
        [.. Methods.All.Where(method => method.Value is SignificanceTest { Calibration: Calibration.Permutation }).Select(method => method.Key)];

    [Theory]
    [MemberData(nameof(PermutationTests))]
    public void A_permutation_test_keeps_its_level_on_heavy_tails(string method) =>
        Assert.InRange(Test(method).RejectionRate(2000, seed => Series.Student(seed, 3, (120, 1))), 3.4, 6.6);

    [Theory]
    [InlineData("gini")]
    [InlineData("gini 0.5")]
    [InlineData("gini kurtosis")]
    [InlineData("cusum asymptotic")]
    [InlineData("mosum asymptotic")]
    public void An_asymptotic_test_is_near_its_level_on_a_long_series(string method) =>
        Assert.InRange(Test(method).RejectionRate(600, seed => Series.Gaussian(seed, (4000, 1))), 2.3, 8.5);

    // Wornowizki, Fried and Meintanis, Tables 1 and 4. With 99 permutations the power is about 3 points lower.
    [Theory]
    [InlineData("fourier", 71.0)]
    [InlineData("fourier laplace", 71)]
    [InlineData("fourier uniform", 72)]
    [InlineData("log", 74.6)]
    [InlineData("cf", 49)]
    [InlineData("mood", 78.4)]
    [InlineData("cusum asymptotic", 89.3)]
    public void The_power_against_one_break_is_the_published_one(string method, double published) =>
        Assert.InRange(Test(method).RejectionRate(400, seed => Series.Gaussian(seed, (100, 1), (100, 1.5))), published - 9, published + 7);

    // Dehling, Fried and Wornowizki, Table 1.
    [Theory]
    [InlineData("gini", 87.3)]
    [InlineData("gini permutation", 83.6)]
    [InlineData("mosum", 86.4)]
    [InlineData("mosum asymptotic", 86.4)]
    [InlineData("cusum", 10.3)]
    public void The_power_against_four_breaks_is_the_published_one(string method, double published) => Assert.InRange(
        Test(method).RejectionRate(250, seed => Series.Gaussian(seed, (1200, 1), (1200, 1.1), (1200, 1), (1200, 1.1), (1200, 1))), published - 8, published + 7);

    // Wornowizki, Fried and Meintanis, Table 7.
    [Theory]
    [InlineData(BlockStatistic.Fourier, 22.2)]
    [InlineData(BlockStatistic.Max, 16.0)]
    public void The_power_of_the_fourth_moment_is_the_published_one(BlockStatistic statistic, double published) => Assert.InRange(
        new BlockwiseTest { Statistic = statistic, Moment = Moment.Fourth }.RejectionRate(300, NormalThenT10), published - 7, published + 7);

    [Fact]
    public void The_power_of_the_fourth_moment_cusum_is_the_published_one_with_the_Gaussian_scale() => Assert.InRange(
        new CusumTest { Moment = Moment.Fourth, Scale = CusumScale.Gaussian, Calibration = Calibration.Asymptotic }.RejectionRate(300, NormalThenT10), 74, 88);

    [Fact]
    public void The_changed_segment_test_finds_a_short_episode_that_cusum_misses()
    {
        static double[] Episode(int seed) => Series.Gaussian(seed, (450, 1), (100, 1.5), (450, 1));

        Assert.InRange(Test("segment").RejectionRate(100, Episode), 85, 100);
        Assert.InRange(Test("cusum").RejectionRate(100, Episode), 0, 30);
    }

    [Fact]
    public void The_mad_keeps_its_power_among_outliers()
    {
        static double[] Spiked(int seed) =>
            [.. Series.Gaussian(seed, (200, 1), (200, 2)).Zip(Series.Gaussian(~seed, (400, 1)), (value, luck) => luck > 2 ? 100 * value : value)];

        Assert.InRange(Test("fourier mad").RejectionRate(100, Spiked), 85, 100);
        Assert.InRange(Test("fourier").RejectionRate(100, Spiked), 0, 50);
    }

    [Theory]
    [InlineData(1.3, 1000)]
    [InlineData(3, 1000)]
    [InlineData(1.3, 5)]
    [InlineData(2, 5)]
    [InlineData(10, 5)]
    public void Kurtosis_keeps_its_level_when_only_the_variance_changes(double sigma, double freedom)
    {
        var test = Test("fourier kurtosis");

        Assert.InRange(test.RejectionRate(500, seed => Series.Student(seed, freedom, (1130, 1), (870, sigma))), 2, 8);
        Assert.InRange(test.RejectionRate(500, seed => Series.Student(seed, freedom, (330, 1), (330, sigma), (610, 1), (730, sigma))), 0, 8);
    }

    [Fact]
    public void The_raw_fourth_moment_takes_a_change_of_variance_for_one_of_kurtosis() =>
        Assert.Equal(100, Test("fourier fourth").RejectionRate(50, seed => Series.Gaussian(seed, (3000, 1), (3000, 1.3))));

    [Fact]
    public void Kurtosis_finds_heavier_tails_even_beside_a_change_of_variance() => Assert.InRange(
        Test("fourier kurtosis").RejectionRate(100, seed => [.. Series.Gaussian(seed, (730, 1), (1270, 3)), .. Series.Student(~seed, 5, (2000, 3))]), 88, 100);

    [Fact]
    public void Permuting_runs_restores_the_level_under_autocorrelation()
    {
        static double[] Dependent(int seed) => Series.Arma(Series.Gaussian(seed, (2000, 1)), 0.7);

        Assert.InRange(new BlockwiseTest().RejectionRate(300, Dependent), 50, 100);
        Assert.InRange(new BlockwiseTest { PermutationBlock = 45 }.RejectionRate(300, Dependent), 2, 9);
    }

    [Theory]
    [InlineData("ratio")]
    [InlineData("tsay")]
    [InlineData("bai-perron")]
    public void A_method_without_a_p_value_is_quiet_on_normal_noise_and_finds_a_tripling(string method)
    {
        int Rejections(double sigma) => Enumerable.Range(0, 40).Count(seed => Methods.All[method].On(Series.Gaussian(seed, (250, 1), (250, sigma))).Reject);

        Assert.InRange(Rejections(1), 0, 3);
        Assert.Equal(40, Rejections(3));
    }

    private static SignificanceTest Test(string method) => (SignificanceTest)Methods.All[method];

    private static double[] NormalThenT10(int seed) => [.. Series.Gaussian(seed, (3000, 1)), .. Series.Student(~seed, 10, (3000, 1))];
}
