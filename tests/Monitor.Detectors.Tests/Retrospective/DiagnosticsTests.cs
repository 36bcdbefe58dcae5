using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

public class DiagnosticsTests
{
    [Fact]
    public void Ljung_Box_of_a_small_case_follows_the_formula()
    {
        // The autocorrelations are -3/4 and 1/2.
        var outcome = LjungBox.OnValues([1, -1, 1, -1], lags: 2)!.Value;

        Assert.Equal(24 * ((9.0 / 16 / 3) + (0.25 / 2)), outcome.Statistic, 1e-12);
        Assert.Equal(Math.Exp(-7.5 / 2), outcome.PValue, 1e-12);
    }

    [Fact]
    public void Jarque_Bera_of_a_small_case_follows_the_formula()
    {
        // The squared skewness is 4/3 and the kurtosis 7/3.
        var outcome = JarqueBera.Test([0, 0, 0, 4])!.Value;

        Assert.Equal(4.0 / 6 * ((4.0 / 3) + (1.0 / 9)), outcome.Statistic, 1e-12);
        Assert.Equal(Math.Exp(-13.0 / 27), outcome.PValue, 1e-12);
    }

    [Fact]
    public void What_cannot_be_tested_gives_null()
    {
        Assert.Null(JarqueBera.Test([]));
        Assert.Null(JarqueBera.Test([1.1, 1.1, 1.1]));
        Assert.Null(LjungBox.OnValues([1, 2, 3]));
        Assert.Null(LjungBox.OnValues([1.1, 1.1, 1.1], lags: 1));
        Assert.Null(LjungBox.OnSquares(Series.Alternating((50, 0.1))));
    }

    [Fact]
    public void Each_keeps_its_level_and_sees_its_own_alternative()
    {
        static double Rate(Func<int, TestOutcome?> test) => Enumerable.Range(0, 500).Count(seed => test(seed)?.PValue <= 0.05) / 5.0;
        static double[] Noise(int seed) => Series.Gaussian(seed, (500, 1));

        Assert.InRange(Rate(seed => LjungBox.OnValues(Noise(seed))), 2, 8);
        Assert.InRange(Rate(seed => LjungBox.OnSquares(Noise(seed))), 2, 8);
        Assert.InRange(Rate(seed => JarqueBera.Test(Noise(seed))), 2, 8);
        Assert.InRange(Rate(seed => LjungBox.OnValues(Series.Arma(Noise(seed), 0.3))), 95, 100);
        Assert.InRange(Rate(seed => LjungBox.OnSquares(Series.Garch(seed, 500, 0.3, 0.5))), 90, 100);
        Assert.InRange(Rate(seed => JarqueBera.Test(Series.Student(seed, 5, (500, 1)))), 95, 100);
    }

    [Theory]
    [InlineData("fourier")]
    [InlineData("fourier kurtosis")]
    public void Changes_and_heavy_tails_are_not_taken_for_dependence(string method) => Assert.InRange(
        Enumerable.Range(0, 60).Count(seed => Methods.Quick(method).On(Series.Student(seed, 4, (700, 1), (100, 10), (1200, 2))).Dependence != Dependence.None), 0, 4);

    [Fact]
    public void Autocorrelation_and_clustering_are_told_apart() => Assert.All(Enumerable.Range(0, 10), seed =>
    {
        Assert.Equal(Dependence.Autocorrelation, Methods.Quick("fourier").On(Series.Arma(Series.Gaussian(seed, (2000, 1)), 0.4)).Dependence);
        Assert.Equal(Dependence.Clustering, Methods.Quick("fourier").On(Series.Garch(seed, 2000, 0.08, 0.9)).Dependence);
    });
}
