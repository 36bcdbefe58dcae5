using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

public class MemoryTests
{
    private const int Day = Habit.Day;

    public static TheoryData<string> Habits => [.. Habit.All.Select(habit => habit.Name)];

    public static TheoryData<string> Troubles => [.. TroubleCase.All.Select(trouble => trouble.Name)];

    [Theory]
    [MemberData(nameof(Habits))]
    public void A_habit_is_learnt_within_a_few_occurrences(string name)
    {
        var (early, late) = Habit.All.Single(habit => habit.Name == name).Pages(new Trial(6, 1));

        Assert.InRange(early, 0, 4);
        Assert.InRange(late, 0, 0.5);
    }

    [Theory]
    [MemberData(nameof(Troubles))]
    public void Trouble_pages_in_spite_of_a_habit(string name) => Assert.InRange(TroubleCase.All.Single(trouble => trouble.Name == name).Score(new Trial(24, 1)).Found, 0.75, 1);

    [Fact]
    public void Changes_beyond_an_accepted_normal_still_make_a_series_restless()
    {
        var values = Feed.Draw(Sources.Normal.Select((value, index) => value * (index < 3000 ? 1 : index < 6000 ? 0.5 : index % 1500 < 20 ? 6 : 0.5)), 30_000);

        Assert.InRange(Feed.Events(values).Pages().Count, 1, 5);
    }

    [Fact]
    public void Without_the_memory_every_change_of_regime_pages() =>
        Assert.InRange(Feed.EachMinute(Feed.Draw(Habit.DayAndNight.Of(Sources.Normal), 14 * Day), Feed.WithoutMemory).Pages().Count, 10, 30);

    [Fact]
    public void Once_is_no_habit_but_twice_is()
    {
        var source = Gusty(index => index % Day >= 400 ? 1 : (index / Day) switch { 8 or 10 => 12, 16 => 7, _ => 1 });

        var pages = Feed.EachMinute(Feed.Draw(source, 17 * Day)).Pages().Where(page => page.DetectedIndex > 5 * Day);

        Assert.Equal([8, 10], pages.Select(page => page.DetectedIndex / Day));
    }

    [Fact]
    public void A_fault_that_was_accepted_for_lasting_pages_when_it_comes_back_after_a_repair()
    {
        var events = Feed.EachMinute(Feed.Draw(Gusty(index => index / Day is (>= 8 and < 11) or 20 ? 8 : 1), (20 * Day) + 200)).FindAll(e => e.DetectedIndex > 5 * Day && e.Status != EventStatus.Updated);

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Accepted", "Firing Variance Up"], events.Story());
    }

    [Fact]
    public void A_first_occurrence_in_a_young_series_is_learnt_at_once()
    {
        var source = Gusty(index => index is (>= 2500 and < 2900) or (>= 9000 and < 9300) ? 8 : 1);

        Assert.InRange(Feed.EachMinute(Feed.Draw(source, 10_000)).Pages()[^1].DetectedIndex, 2500, 2900);
    }

    [Fact]
    public void Wild_days_fade_over_months()
    {
        bool PagesAfter(int days)
        {
            var last = 6000 + (days * 24);
            var source = Gusty(index => index is (>= 4200 and < 4500) or (>= 5200 and < 5500) ? 30 : index >= last ? 8 : 1);
            return Trial.Watch(Feed.Draw(source, last + 200), new(), TimeSpan.FromHours(1)).Pages().Any(page => page.DetectedIndex >= last);
        }

        Assert.False(PagesAfter(30));
        Assert.True(PagesAfter(900));
    }

    [Fact]
    public void A_larger_budget_gives_fewer_pages_on_a_restless_series()
    {
        var source = Sources.Normal.Times(Sources.Normal.Times(0.12).Autoregressive(0.99).Select((log, _) => Math.Exp(log)));
        int Pages(DetectionSettings settings) => new Trial(30, 1).Run(source, 20_000, settings).Sum(events => events.Pages().Count(page => page.Detector == DetectorKinds.Memory));

        var (small, usual, large) = (Pages(new() { FalseAlarmEvery = Extent.OfCount(5000) }), Pages(new()), Pages(new() { AcrossSeries = 10_000 }));

        Assert.True(small > 1.3 * usual && usual > 1.3 * large, $"{small}, {usual}, {large}");
    }

    [Fact]
    public void Two_faults_do_not_cost_a_steady_series_its_standing_but_three_do()
    {
        var detector = new SeriesDetector(new());
        var values = Feed.Stretches((3000, 1), (200, 4), (2000, 1), (200, 4), (2000, 1), (400, 1.5), (1500, 1));

        detector.Take(values[..7400]);
        Assert.False(detector.Status.IsRestless);
        Assert.Equal(DetectorKinds.Sequential, detector.Take(values[7400..]).Pages().Single().Detector);
        Assert.True(detector.Status.IsRestless);
    }

    [Fact]
    public void A_series_whose_sizes_cluster_is_restless_without_a_page_and_steady_again_once_they_stop()
    {
        var detector = new SeriesDetector(new());
        var values = Feed.Draw(Sources.Normal.Clustered(0.4, 0.3).Then(3000, Sources.Normal.Times(0.8)), 90_000);

        Assert.Empty(detector.Take(values[..3000]).Pages());
        Assert.True(detector.Status.IsRestless);
        detector.Take(values[3000..]);
        Assert.False(detector.Status.IsRestless);
    }

    [Fact]
    public void A_level_that_keeps_stepping_soon_gets_no_more_notices() =>
        Assert.InRange(Feed.Events(Feed.Draw(Sources.Normal.Plus(Sources.Curve(index => index / 200 % 2 * 20)), 20_000)).Count, 1, 15);

    [Theory]
    [InlineData(0)]
    [InlineData(0.95)]
    public void A_million_steady_values_hold_no_creep_swing_or_spikes(double correlation) =>
        Assert.Empty(Trial.Watch(Feed.Draw(Sources.Normal.Autoregressive(correlation), 1_000_000), new(), TimeSpan.FromSeconds(1)).Pages());

    [Fact]
    public void A_page_says_why_it_is_news_and_the_history_shows_it()
    {
        var detector = new SeriesDetector(new());
        var values = Feed.Draw(Gusty(index => index < 10 * Day ? 1 : 10), (10 * Day) + 200);

        var page = detector.Take(values, Feed.Every(TimeSpan.FromMinutes(1))).Pages()[^1];

        Assert.Equal(DetectorKinds.Memory, page.Detector);
        Assert.Matches(@"^\d(\.\d)? times the roughest 40 minutes of the last 10 days$", page.Explanation);
        Assert.Equal(page.Ratio!.Value, (page.After / page.Before)!.Value, 1e-6);
        Assert.InRange(page.ChangeIndex, (10 * Day) - 5, (10 * Day) + 5);
        var spread = detector.GetHistory().Spread!;
        Assert.All(spread.Values.Skip(100).SkipLast(200), value => Assert.InRange(value, 0.8 * spread.UsualLow, 1.2 * spread.UsualHigh));
        Assert.InRange(spread.Values[^1], 2 * spread.UsualHigh, 30);
    }

    [Fact]
    public void The_spread_of_normal_noise_is_its_standard_deviation()
    {
        var detector = new SeriesDetector(new());

        detector.Take(Feed.Stretches((2000, 7)));

        Assert.InRange(detector.GetHistory().Spread!.Values.Skip(100).Average(), 6.5, 7.5);
    }

    [Fact]
    public void Much_worse_trouble_pages_again_on_a_restless_series()
    {
        var events = Feed.EachMinute(Feed.Draw(Gusty(index => index < 8000 ? 1 : index < 8800 ? 6 : 60), 9000)).FindAll(e => e.DetectedIndex >= 8000 && e.Status != EventStatus.Updated);

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Superseded", "Firing Variance Up"], events.Story());
        Assert.InRange(events[2].DetectedIndex, 8800, 8850);
    }

    [Fact]
    public void Noise_pages_on_a_smooth_ramp_and_on_a_coarse_series()
    {
        Source[] calm = [Sources.Normal.Plus(Sources.Curve(index => 600.0 * (index % 1000))), Sources.Wave(3000, 2).Plus(Sources.Normal.Times(0.05)).RoundedTo(1)];

        Assert.All(calm, source => Assert.Contains(
            Feed.Events(Feed.Draw(source.Plus(Sources.Normal.Select((value, index) => index < 9000 ? 0 : 3 * value)), 9200)).Pages(), page => page.DetectedIndex >= 9000));
    }

    private static Source Gusty(Func<int, double> factor) => Habit.Gusty.Of(Sources.Normal.Select((value, index) => value * factor(index)));
}
