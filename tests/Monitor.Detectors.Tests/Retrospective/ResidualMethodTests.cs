using CsCheck;
using MathNet.Numerics.Statistics;
using Monitor.Detectors.Retrospective;
using Monitor.Tests;

namespace Monitor.Detectors.Tests.Retrospective;

public class ResidualMethodTests
{
    private static readonly MovingVarianceRatio Plain = new() { MaxOrder = 0, Window = 10 };

    [Fact]
    public void A_lasting_change_is_adjusted_to_the_very_end()
    {
        var values = Series.Alternating((40, 1), (40, 3));
        var result = Plain.On(values);
        var adjustment = Assert.Single(result.Adjustments);
        adjustment.ApplyTo(values);

        Assert.Equal((40, 40), (adjustment.Start, adjustment.Length));
        Assert.Equal(9, result.Statistic!.Value, 1e-12);
        Assert.Equal(Series.Alternating((80, 1)), values, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void The_largest_jump_is_adjusted_first()
    {
        var result = Plain.On(Series.Alternating((40, 1), (40, 3), (40, 15)));

        Assert.Equal([(80, 25), (40, 9)], result.Adjustments.Select(adjustment => (adjustment.Start, Math.Round(adjustment.Ratio, 9))));
        Assert.Equal([40, 80], result.ChangePoints);
    }

    [Fact]
    public void The_duration_ends_where_the_old_variance_is_back()
    {
        var ratios = new VarianceRatios(110, 10, wholeSample: false);
        ratios.Measure(Series.Alternating((40, 1), (30, 4), (40, 0.875)));

        Assert.Equal((1, 16, 30), (ratios.Before(40), ratios.After(40), ratios.Duration(40)));
    }

    [Fact]
    public void Tsay_compares_whole_sides_and_scales_a_fall_up()
    {
        var adjustment = Assert.Single((Plain with { Tsay = true }).On(Series.Alternating((60, 4), (40, 1))).Adjustments);

        Assert.Equal(new VarianceAdjustment(60, 40, 1.0 / 16), adjustment);
    }

    [Fact]
    public void The_procedure_ends_even_when_every_place_exceeds_the_threshold()
    {
        var changes = (Plain with { Threshold = 1.0001 }).On(Series.Student(1, 3, (600, 1))).ChangePoints;

        Assert.InRange(changes.Count, 30, 60);
        Assert.All(changes.Zip(changes.Skip(1)), pair => Assert.True(pair.Second - pair.First >= 10));
    }

    [Fact]
    public void A_search_that_is_cut_short_says_so() =>
        Assert.StartsWith("The search stopped after 1000", Assert.Single((Plain with { Threshold = 1.1 }).On(Series.Gaussian(1, (21_000, 1))).Notes));

    [Fact]
    public void Window_variances_stay_exact_after_a_huge_value()
    {
        double[] values = [.. Series.Gaussian(1, (25, 1)), 1e15, .. Series.Gaussian(2, (61, 1))];
        var ratios = new VarianceRatios(values.Length, 7, wholeSample: false);
        ratios.Measure(values);

        Assert.All(Enumerable.Range(0, values.Length - 6), i => Assert.Equal(1, ratios.After(i) / values[i..(i + 7)].PopulationVariance(), 1e-12));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.8, 0)]
    [InlineData(0, -0.6)]
    [InlineData(0.7, 0.4)]
    public void The_arma_order_and_coefficients_are_recovered(double ar, double ma)
    {
        var model = new MovingVarianceRatio().On(Series.Arma(Series.Gaussian(1, (3000, 1)), ar, ma)).Arma!;

        Assert.Equal(ar == 0 ? [] : [ar], model.Autoregressive, (a, b) => Math.Abs(a - b) < 0.04);
        Assert.Equal(ma == 0 ? [] : [ma], model.MovingAverage, (a, b) => Math.Abs(a - b) < 0.04);
    }

    [Theory]
    [InlineData(true, 0.9)]
    [InlineData(false, -1.0)]
    [InlineData(true, -1.7, 0.72)]
    [InlineData(false, -1.9, 0.88)]
    public void A_moving_average_is_invertible_when_its_roots_are_outside_the_unit_circle(bool invertible, params double[] coefficients) =>
        Assert.Equal(invertible, ArmaFit.IsInvertible(coefficients));

    [Theory]
    [InlineData("ratio")]
    [InlineData("bai-perron")]
    public void A_change_is_found_under_strong_autocorrelation(string method) =>
        Assert.InRange(Methods.All[method].On(Series.Arma(Series.Gaussian(3, (600, 1), (400, 3)), 0.95)).ChangePoints[0], 595, 610);

    [Fact]
    public void The_partition_equals_the_best_of_every_pair_of_breaks() => Gen.Double[-1, 1].Array[12, 60].ForAll(
        100,
        scores =>
        {
            double Explained(Range part) => Math.Pow(scores[part].Sum(), 2) / scores[part].Length;
            double WithBreaks(int first, int second) => Explained(..first) + Explained(first..second) + Explained(second..);
            var best = Enumerable.Range(3, scores.Length - 8).Max(first => Enumerable.Range(first + 3, scores.Length - first - 5).Max(second => WithBreaks(first, second)));

            var (breaks, explained) = LeastSquaresPartition.Best(scores, shortest: 3, mostBreaks: 3, default)[2];

            Assert.Equal(best, explained, 1e-10);
            Assert.Equal(best, WithBreaks(breaks[0], breaks[1]), 1e-10);
        });
}
