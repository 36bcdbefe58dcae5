using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Each bound lies between the count of pages with one rule of the memory and the count without it.</summary>
public class MemoryRuleTests
{
    [Fact]
    public void A_sudden_rise_pages_where_only_slow_ones_have_gone_as_far() =>
        Assert.InRange(Rises(Noise(index => Math.Exp(1 - Math.Cos(Math.PI * Math.Min(index, 16_000) / 8000)) * (index < 30_000 ? 1 : 4)), 30_000, 30_200), 6, 20);

    [Fact]
    public void Noise_that_follows_the_level_to_a_new_height_seldom_pages() => Assert.InRange(Rises(Habit.FollowsLevel.Of(Normal), 10_000, 60_000), 0, 10);

    [Fact]
    public void Trouble_that_shows_in_a_quiet_mode_seldom_pages_again_in_the_loud_one() =>
        Assert.InRange(Rises(Habit.OnAndOff.Of(Normal.ScaledFrom(20_000, _ => 4)), 20_000, 21_900), 20, 55);

    [Fact]
    public void Leaving_a_limit_is_seldom_taken_for_a_sudden_rise() =>
        Assert.InRange(Pages(Habit.Saturating.Of(Normal), 40_000, page => page.Explanation?.Contains("grown rougher", StringComparison.Ordinal) == true, series: 40), 0, 25);

    [Fact]
    public void A_large_budget_on_returns_lets_most_long_storms_pass_but_no_fourfold_volatility()
    {
        var (source, settings) = (QuietCase.All.Single(quiet => quiet.Name == "returns: GARCH").Source, new DetectionSettings { Profile = Profile.Returns, FalseAlarmEvery = Extent.OfCount(1_000_000) });

        Assert.InRange(Pages(source, 100_000, _ => true, settings, series: 100), 0, 45);
        Assert.InRange(Rises(source.ScaledFrom(5000, _ => 4), 5000, 6000, settings), 19, 25);
    }

    [Fact]
    public void A_growing_spread_is_seldom_taken_for_spikes() =>
        Assert.InRange(Pages(Noise(index => Math.Max(1, 1 + ((index - 8000) / 4000.0))), 14_000, page => page.Kind == ChangeKind.Kurtosis, new() { AcrossSeries = 100_000 }), 0, 3);

    [Fact]
    public void Bursts_are_seldom_taken_for_tails() => Assert.InRange(Pages(Habit.Bursts.Of(Normal), 10_000, page => page.Kind == ChangeKind.Kurtosis, series: 40), 0, 7);

    [Fact]
    public void A_coarse_series_that_rests_between_flickers_seldom_pages() =>
        Assert.InRange(Pages(Normal.Times(0.03).Autoregressive(0.9999).RoundedTo(1), 30_000, page => page.Kind == ChangeKind.Variance), 0, 40);

    [Fact]
    public void Slight_clustering_does_not_delay_a_huge_rise() =>
        Assert.InRange(Pages(Normal.Clustered(0.1, 0.1).ScaledFrom(1500, _ => 100), 1505, page => page.DetectedIndex >= 1500, series: 40), 37, 40);

    [Fact]
    public void A_second_storm_pages_once_the_first_has_eased()
    {
        var source = Normal.Clustered(0.08, 0.9).Select((value, index) => value * index switch { < 3000 => 1, < 3040 => 8, < 3200 => 2.5, _ => 16 });

        Assert.InRange(Rises(source, 3200, 3260, new() { Profile = Profile.Returns, FalseAlarmEvery = Extent.OfCount(1000) }), 20, 30);
    }

    [Fact]
    public void A_series_whose_sizes_cluster_is_restless_without_any_alarm()
    {
        var detector = new SeriesDetector(new() { FalseAlarmEvery = Extent.OfCount(1_000_000_000_000) });

        detector.Take(Feed.Draw(Normal.Clustered(0.3, 0.2), 3000));

        Assert.True(detector.Status.IsRestless);
    }

    private static Source Noise(Func<int, double> deviation) => Normal.Select((value, index) => value * deviation(index));

    private static int Rises(Source source, int from, int length, DetectionSettings? settings = null) =>
        Pages(source, length, page => page.DetectedIndex >= from && page.Direction == ChangeDirection.Up, settings);

    private static int Pages(Source source, int length, Func<ChangeEvent, bool> counts, DetectionSettings? settings = null, int series = 20) =>
        new Trial(series, 1).Run(source, length, settings ?? new()).Sum(events => events.Pages().Count(counts));
}
