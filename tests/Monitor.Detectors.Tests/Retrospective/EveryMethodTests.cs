using Monitor.Detectors.Retrospective;

namespace Monitor.Detectors.Tests.Retrospective;

public class EveryMethodTests
{
    private static readonly double[] Tripling = Series.Gaussian(1, (300, 1), (200, 3));

    public static TheoryData<string> All => [.. Methods.All.Keys];

    public static TheoryData<string> FreeOfTheUnit => [.. Methods.All.Keys.Except(["cf", "max"])];

    public static TheoryData<string> OfTheVariance => [.. Methods.All.Keys.Where(name => !name.Contains("kurtosis", StringComparison.Ordinal))];

    [Theory]
    [MemberData(nameof(FreeOfTheUnit))]
    public void The_result_does_not_depend_on_the_unit_or_the_offset(string method)
    {
        var plain = Methods.Quick(method).On(Tripling);
        foreach (var (scale, offset) in new[] { (1e-9, 0), (-1e9, 0), (1e-300, 0), (1e300, 0), (0.01, 1e5) })
        {
            var scaled = Methods.Quick(method).On([.. Tripling.Select(value => (value * scale) + offset)]);

            Assert.Equal(plain.ChangePoints, scaled.ChangePoints);
            Assert.Equal(plain.PValue ?? 0, scaled.PValue ?? 0, 1e-6);
            Assert.Equal(plain.Statistic!.Value, scaled.Statistic!.Value, 1e-4);
            Assert.Equal(plain.Segments[0].StandardDeviation, scaled.Segments[0].StandardDeviation / Math.Abs(scale), 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(OfTheVariance))]
    public void A_clear_change_is_found_and_the_segments_cover_the_series(string method)
    {
        var result = Methods.Quick(method).On(Tripling);

        Assert.True(result.Reject);
        Assert.Contains(result.ChangePoints, change => Math.Abs(change - 300) <= 20);
        Assert.Equal(result.ChangePoints.Order(), result.ChangePoints);
        Assert.Equal(result.ChangePoints.Where(change => change is > 0 and < 500), result.Segments.Skip(1).Select(segment => segment.Start));
        Assert.Equal(500, result.Segments.Sum(segment => segment.Length));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void A_constant_or_short_series_is_said_to_be_so(string method)
    {
        var constant = Methods.All[method].On([.. Enumerable.Repeat(1.1, 300)]);

        Assert.Equal(("the series is constant", false, null, null), (constant.NotTestedBecause, constant.Reject, constant.Statistic, constant.PValue));
        Assert.Equal([new Segment(0, 300, 1.1, 0, null)], constant.Segments);
        Assert.All([0, 1, 19], count => Assert.EndsWith($"the series has {count}", Methods.All[method].On(Tripling[..count]).NotTestedBecause));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void Awkward_series_give_finite_numbers(string method)
    {
        double[][] awkward =
        [
            Series.Gaussian(2, (100, 1), (100, 0), (100, 1)),
            Series.Alternating((200, 0.1)),
            Series.Alternating((100, 1), (100, double.MaxValue)),
            Series.Alternating((100, 0), (100, double.Epsilon)),
            [.. new double[150], 1, .. new double[49]],
            [1, .. new double[199]],
            [.. Tripling[..100], 1e200, .. Tripling[..100]],
            [.. Tripling.Select(value => Math.Round(value / 5))],
            [.. Enumerable.Range(0, 200).Select(i => (double)i)],
            .. Enumerable.Range(20, 4).Concat([39, 40, 99, 100, 101]).Select(count => Series.Gaussian(count, (count / 2, 1), (count - (count / 2), 30))),
        ];
        foreach (var center in Enum.GetValues<Centering>())
        {
            Assert.All(awkward, values =>
            {
                var result = (Methods.Quick(method) with { Center = center }).On(values);

                Assert.True(result.NotTestedBecause is not null || result.Statistic is not null || method == "max");
                Assert.InRange(result.PValue ?? 0, 0, 1);
                Assert.All(Numbers(result), number => Assert.True(double.IsFinite(number ?? 0)));
                Assert.Equal(result.Reject, result.ChangePoints.Count > 0);
            });
        }
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void A_value_that_is_not_finite_is_refused(double value) =>
        Assert.Throws<ArgumentException>("values", () => new BlockwiseTest().On([.. Tripling, value]));

    [Theory]
    [InlineData("fourier")]
    [InlineData("segment")]
    [InlineData("ratio")]
    [InlineData("bai-perron")]
    public void A_run_can_be_cancelled(string method) =>
        Assert.ThrowsAny<OperationCanceledException>(() => Methods.All[method].Run(Tripling, cancellationToken: new CancellationToken(canceled: true)));

    [Fact]
    public void Quadratic_methods_refuse_a_series_beyond_their_limit()
    {
        var values = Series.Gaussian(3, (200_001, 1));

        Assert.Contains("200,000 values", Assert.Throws<ArgumentException>(() => new BaiPerron().On(values)).Message);
        Assert.Contains("20,000 values", Assert.Throws<ArgumentException>(() => Methods.All["cf"].On(values[..20_010])).Message);
    }

    private static IEnumerable<double?> Numbers(ChangeResult result) =>
    [
        result.Statistic,
        result.ChangedSegment?.StandardDeviationInside,
        result.ChangedSegment?.StandardDeviationOutside,
        .. result.Segments.SelectMany(segment => new[] { segment.Mean, segment.StandardDeviation, segment.Kurtosis }),
        .. result.Adjustments.Select(adjustment => adjustment.Ratio),
        .. result.Bic,
    ];
}
