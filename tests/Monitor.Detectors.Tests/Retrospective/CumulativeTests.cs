using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

public class CumulativeTests
{
    // The squares are ten 1s and ten 4s: their mean is 2.5, their deviation 1.5, and the bridge reaches -15.
    private static readonly double[] OneThenFour = Series.Alternating((10, 1), (10, 2));

    [Fact]
    public void Cusum_of_a_small_case_follows_the_formula()
    {
        double Statistic(Moment moment, CusumScale scale) => new CusumTest { Moment = moment, Scale = scale }.On(OneThenFour).Statistic!.Value;

        Assert.Equal(15 / 1.5 / Math.Sqrt(20), Statistic(Moment.Variance, CusumScale.Independent), 1e-12);
        Assert.Equal(15 / 2.5 / Math.Sqrt(2 * 20), Statistic(Moment.Variance, CusumScale.Gaussian), 1e-12);
        Assert.Equal(Math.Sqrt(20) * (0.5 - (10.0 / 170)) / (Math.Sqrt(96) / 3), Statistic(Moment.Fourth, CusumScale.Gaussian), 1e-12);
    }

    [Fact]
    public void The_long_run_scale_is_the_Bartlett_sum_of_autocovariances()
    {
        // The bandwidth is 4, and the autocorrelation at lag h is 1 - 3h / 20.
        var longRun = 1 + (2 * ((0.75 * 0.85) + (0.5 * 0.7) + (0.25 * 0.55)));

        Assert.Equal(10 / Math.Sqrt(20 * longRun), new CusumTest().On(OneThenFour).Statistic!.Value, 1e-12);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.5, 0.9639452)]
    [InlineData(0.8275736, 0.5)]
    [InlineData(1.3580986, 0.05)]
    [InlineData(1.6276236, 0.01)]
    public void The_Kolmogorov_tail_has_its_known_values(double x, double tail) => Assert.Equal(tail, Kolmogorov.UpperTail(x), 1e-6);

    [Fact]
    public void Mosum_of_a_small_case_follows_the_formula() =>
        Assert.Equal(3 * 1.5 / (1.5 * Math.Sqrt(20.0 / 19)) / Math.Sqrt(20), new MosumTest().On(OneThenFour).Statistic!.Value, 1e-12);

    [Fact]
    public void Mood_without_ties_has_the_published_mean_and_deviation()
    {
        const int N = 40;
        var values = Series.Gaussian(1, (N, 1));
        var scores = values.Select(value => Math.Pow(values.Count(other => other <= value) - ((N + 1) / 2.0), 2)).ToArray();
        var expected = Enumerable.Range(1, N - 1)
            .Max(t => Math.Abs(scores[..t].Sum() - (t * ((N * N) - 1) / 12.0)) / Math.Sqrt(t * (N - t) * (N + 1) * ((N * N) - 4) / 180.0));

        Assert.Equal(expected, new MoodTest().On(values).Statistic!.Value, 1e-12);
    }

    [Fact]
    public void Mood_keeps_its_level_on_rounded_values() =>
        Assert.InRange(new MoodTest().RejectionRate(600, seed => [.. Series.Gaussian(seed, (150, 1)).Select(value => Math.Round(value))]), 2.3, 7.7);
}
