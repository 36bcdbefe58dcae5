using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>What feeds do to healthy data.</summary>
public class ArtefactTests
{
    private static readonly DetectionSettings Rate = new() { Transform = Transform.Rate };

    [Theory]
    [InlineData(new[] { 0.0, 20, 40, 70 }, new[] { 2.0, 2, 3 })]
    [InlineData(new[] { 5000.0, 5020, 5040, 7, 27, 47 }, new[] { 2.0, 2, 2, 2 })]
    [InlineData(new[] { 65_490.0, 65_510, 65_530, 14, 34 }, new[] { 2.0, 2, 2, 2 })]
    [InlineData(new[] { 4_294_967_260.0, 4_294_967_280, 4, 24 }, new[] { 2.0, 2, 2 })]
    [InlineData(new[] { 5000.0, 5020, 0, 0, 0, 5100, 5120 }, new[] { 2.0, 2, 2 })]
    [InlineData(new[] { 5000.0, 5020, 3, 5060, 5080 }, new[] { 2.0, 2, 2 })]
    [InlineData(new[] { 5000.0, 5000, 5000 }, new[] { 0.0, 0 })]
    public void A_counter_gives_its_rate_across_restarts_overflows_and_dropouts(double[] totals, double[] rates) =>
        Assert.Equal(rates, Analysed(Rate, totals, Feed.Every(TimeSpan.FromSeconds(10))));

    [Fact]
    public void A_total_that_reads_zero_for_long_comes_back_without_a_leap() =>
        Assert.InRange(Analysed(Rate, [5000, 5002, .. new double[30], 5064, 5066]).Max(), 2, 2);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void One_absurd_total_spoils_one_rate_and_pages_nobody(int seed)
    {
        var (random, total) = (new Random(seed), 1e6);
        double[] totals = [.. Enumerable.Range(0, 3000).Select(_ => total += 90 + (20 * random.NextDouble()))];
        totals[2500] = uint.MaxValue;

        Assert.Single(Analysed(Rate, totals), rate => rate > 110);
        Assert.Empty(new SeriesDetector(Rate).Take(totals));
    }

    [Fact]
    public void An_absurd_heading_does_not_move_the_rest() => Assert.Equal([1, 2, 3], Analysed(new() { Wrap = 360 }, [5, 4, 2.5e33, 1, 2, 3]).TakeLast(3));

    [Fact]
    public void One_wild_reading_is_no_creep() =>
        Assert.Empty(Feed.EachMinute(Feed.Stretches((30_000, 0.1)).Select((value, index) => index == 20_000 ? 65_535 : 20 + value)).Pages());

    [Fact]
    public void Slower_readings_do_not_excuse_independent_noise()
    {
        var times = Enumerable.Range(0, 3200).Select(index => (DateTime?)Feed.Monday.AddMinutes(index + (9 * Math.Max(0, index - 3000))));

        Assert.Single(new SeriesDetector(new()).Take(Feed.Stretches((3000, 1), (200, 3)), times).Pages());
    }

    [Fact]
    public void A_fall_after_a_flatline_longer_than_the_history_pages() =>
        Assert.Contains("Firing Variance Down", Feed.EachMinute(Feed.Stretches((6000, 1), (2500, 0), (600, 0.1))).Story());

    [Fact]
    public void A_missed_reading_does_not_double_a_rate() => Assert.Equal([2, 2, 2], Analysed(Rate, [0, 2, 6, 8], Seconds(0, 1, 3, 4)));

    [Fact]
    public void A_counter_overflows_where_wrap_says() => Assert.Equal([30, 30], Analysed(Rate with { Wrap = 1000 }, [950, 980, 10]));

    [Fact]
    public void Values_on_a_circle_stay_together()
    {
        Assert.Equal([358, 362, 359, 365], Analysed(new() { Wrap = 360 }, [358, 2, 359, 5]));
        Assert.Equal([4, -3, 6], Analysed(new() { Wrap = 360, Transform = Transform.Diff }, [358, 2, 359, 5]));
    }

    [Fact]
    public void A_heading_that_points_north_is_not_blind()
    {
        var page = Assert.Single(Feed.Events(Feed.Stretches((3000, 5), (100, 15)).Select(heading => (heading + 360) % 360), new() { Wrap = 360 }));

        Assert.InRange(page.DetectedIndex, 3000, 3030);
    }

    [Fact]
    public void A_record_that_comes_twice_is_dropped_only_under_a_transform_and_with_times()
    {
        var diff = new DetectionSettings { Transform = Transform.Diff };

        Assert.Equal([1, 0, 2], Analysed(diff, [1, 2, 2, 2, 4], Seconds(0, 1, 1, 2, 2)));
        Assert.Equal([1, 0], Analysed(diff, [1, 2, 2]));
        Assert.Equal([1, 2, 2], Analysed(new(), [1, 2, 2], Seconds(0, 1, 1)));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(11)]
    public void Readings_from_before_the_clock_was_set_leave_the_budget_alone(int early)
    {
        var times = Feed.Every(TimeSpan.FromMinutes(1)).Select((time, index) => index < early ? DateTime.UnixEpoch.AddMinutes(index) : time);
        var values = Feed.Stretches((3000, 1), (200, 1.3));

        Assert.Equal(Feed.EachMinute(values).Select(e => e.DetectedIndex), new SeriesDetector(new()).Take(values, times).Select(e => e.DetectedIndex));
    }

    [Fact]
    public void Slower_readings_are_no_trouble_but_rougher_ones_at_that_pace_are()
    {
        List<ChangeEvent> Pages(double factor)
        {
            var values = Feed.Draw(Sources.Normal.ScaledFrom(4000, _ => factor).Autoregressive(0.97), 6000);
            var taken = values.Zip(Feed.Every(TimeSpan.FromMinutes(1))).Where((_, index) => index < 3000 || index % 5 == 0).ToList();
            return new SeriesDetector(new()).Take(taken.Select(reading => reading.First), taken.Select(reading => reading.Second)).Pages();
        }

        Assert.Empty(Pages(1));
        Assert.Single(Pages(3));
    }

    [Fact]
    public void Gaps_that_are_filled_with_straight_lines_page_nobody()
    {
        var values = Feed.Stretches((6000, 1), (100, 3));
        foreach (var (start, length) in new[] { (1500, 60), (3000, 150), (4500, 90) })
        {
            for (var i = 1; i < length; i++)
            {
                values[start + i] = values[start] + ((values[start + length] - values[start]) * i / length);
            }
        }

        Assert.InRange(Assert.Single(Feed.Events(values).Pages()).DetectedIndex, 6000, 6030);
    }

    [Fact]
    public void A_valve_that_nears_its_stop_has_not_grown_quieter() =>
        Assert.Empty(Feed.Events(Feed.Draw(Sources.Normal.Select((value, index) => Math.Min(100, value + Math.Clamp(96 + ((index - 3000) / 200.0), 96, 100.5))), 5000)).Pages());

    [Fact]
    public void An_error_code_now_and_then_does_not_hide_a_tripling()
    {
        var source = Sources.Normal.ScaledFrom(6000, _ => 3).Plus(Sources.Coin(0.02).Select((isCode, index) => index > 2000 ? 300 * isCode : 0));

        var found = new Trial(10, 1).Run(source, 6200, new()).Count(events => events.Pages().Any(page => page is { DetectedIndex: >= 6000, Kind: ChangeKind.Variance }));

        Assert.InRange(found, 9, 10);
    }

    private static IEnumerable<DateTime?> Seconds(params int[] seconds) => seconds.Select(second => (DateTime?)Feed.Monday.AddSeconds(second));

    private static IReadOnlyList<double> Analysed(DetectionSettings settings, double[] values, IEnumerable<DateTime?>? times = null)
    {
        var detector = new SeriesDetector(settings);
        detector.Take(values, times);
        return detector.GetHistory().Values;
    }
}
