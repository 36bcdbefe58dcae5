using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Pages that would say something false, and the words of those that are sent.</summary>
public class NeverUntrueTests
{
    private static readonly DetectionSettings Prices = new() { Profile = Profile.Returns, Transform = Transform.LogReturn };

    private readonly List<ChangeEvent> events = [];

    [Fact]
    public void An_accept_soon_after_the_alarm_is_not_followed_by_another_page()
    {
        var pagedAgain = Enumerable.Range(1, 20).Count(seed =>
        {
            var (values, detector) = (Feed.Draw(Normal.ScaledFrom(2970, _ => 3), 6000, seed), new SeriesDetector(new()));
            detector.Take(values[..3000]);
            detector.Accept(events);
            return detector.Take(values[3000..]).Pages().Count > 0;
        });
        Assert.InRange(pagedAgain, 0, 1);
    }

    [Fact]
    public void The_end_of_a_rise_is_no_fall()
    {
        var told = new Trial(600, 1).Run(Normal.Select((value, index) => index is >= 600 and < 750 ? 8 * value : value), 900, new());
        Assert.InRange(told.Count(events => events.Pages().Exists(page => page is { DetectedIndex: >= 750, Kind: ChangeKind.Variance, Direction: ChangeDirection.Down })), 0, 1);
    }

    [Fact]
    public void The_repair_of_a_fault_that_time_accepted_is_no_rise()
    {
        var source = Normal.Select((value, index) => index is >= 8000 and < 9500 ? 4 * value : value);
        Assert.InRange(new Trial(20, 1).Run(source, 15_000, new() { AcceptAfter = Extent.OfCount(1000) }).Count(told => told.Pages().Exists(page => page.DetectedIndex >= 9500)), 0, 1);
    }

    [Fact]
    public void A_series_that_is_reset_while_muted_warms_up_after_the_mute()
    {
        var values = Feed.Stretches((2000, 1), (300, 0.05), (1300, 1), (200, 4));
        var detector = new SeriesDetector(new());
        detector.Take(values[..2000]);
        detector.SetMuted(true, events);
        detector.Reset(events);
        detector.Take(values[2000..2600]);
        Assert.Equal(SeriesState.WarmingUp, detector.Status.State);
        detector.SetMuted(false, events);
        Assert.InRange(Assert.Single(detector.Take(values[2600..]).Pages()).DetectedIndex, 3600, 3620);
    }

    [Fact]
    public void A_jump_during_a_mute_does_not_page_after_it()
    {
        var (prices, detector) = (PricesOf(Garch, 3200, jumpAt: 3000, factor: 0.25), new SeriesDetector(Prices));
        detector.Take(prices[..2990]);
        detector.SetMuted(true, events);
        detector.Take(prices[2990..3002]);
        detector.SetMuted(false, events);
        Assert.Empty(detector.Take(prices[3002..]).Pages());
    }

    [Theory]
    [InlineData(0.83, @"^one return of -17%, which is \d+ times the usual size$")]
    [InlineData(1.25, @"^one return of \+25%, which is \d+ times the usual size$")]
    [InlineData(0.252, "^one return of -75%, .* and the ratio of a 4-for-1 share split$")]
    [InlineData(0.66, " a 3-for-2 share split$")]
    [InlineData(10.1, " a 1-for-10 share split$")]
    public void A_jump_gives_its_sign_its_size_and_whether_it_may_be_a_split(double factor, string explanation) =>
        Assert.Matches(explanation, Feed.Events(PricesOf(Normal, 3001, jumpAt: 3000, factor), Prices).Pages()[^1].Explanation);

    [Fact]
    public void An_open_incident_keeps_the_figures_of_its_alarm_beside_the_present_ones()
    {
        var detector = new SeriesDetector(new());
        var page = Assert.Single(detector.Take(Feed.Stretches((2000, 1), (30, 4), (600, 2))));
        var open = Assert.Single(detector.OpenIncidents);
        Assert.Equal(page, open with { RatioNow = null, SdNow = null });
        Assert.InRange(open.RatioNow!.Value, 3.3, 5);
        Assert.InRange(open.SdNow!.Value, 2, 2.4);
    }

    [Fact]
    public void A_span_is_taken_from_the_times_of_its_own_values()
    {
        var sessions = Enumerable.Range(0, 4000).Select(index => (DateTime?)Feed.Monday.AddDays(index / 390).AddMinutes(index % 390));
        var values = Feed.Draw(Garch.ScaledFrom(3600, _ => 6), 3800);
        Assert.StartsWith("the returns of the last 24 minutes ", new SeriesDetector(new() { Profile = Profile.Returns }).Take(values, sessions).Pages()[^1].Explanation);
    }

    [Fact]
    public void Returns_have_no_interval_that_would_miss_the_truth() =>
        Assert.Null(Feed.Events(Feed.Draw(Garch.ScaledFrom(3000, _ => 6), 3200), new() { Profile = Profile.Returns }).Pages()[^1].RatioLow);

    [Fact]
    public void A_night_or_an_outage_is_no_jump_but_a_crash_overnight_is()
    {
        int Minute(int index) => (index / 390 * Habit.Day) + (index % 390) + (index % 390 >= 100 && index / 390 == 30 ? 400 : 0);
        var times = Enumerable.Range(0, 50 * 390).Select(index => (DateTime?)Feed.Monday.AddMinutes(Minute(index)));
        var returns = Normal.Select((value, index) => index == 45 * 390 ? -500 : index % 390 == 0 ? 14 * value : index == (30 * 390) + 100 ? 30 : value);
        Assert.Equal([45 * 390], new SeriesDetector(new() { Profile = Profile.Returns }).Take(Feed.Draw(returns, 50 * 390), times).Pages().Select(page => page.DetectedIndex));
    }

    [Fact]
    public void A_night_has_a_lower_bar_than_the_many_minutes_of_the_day()
    {
        var times = Enumerable.Range(0, 50 * 390).Select(index => (DateTime?)Feed.Monday.AddMinutes((index / 390 * Habit.Day) + (index % 390)));
        var returns = Student(5).Select((value, index) => (index % 390 == 0 ? 14 : 1) * (index is (40 * 390) + 100 or 45 * 390 ? -33 : value));
        Assert.Equal([45 * 390], new SeriesDetector(new() { Profile = Profile.Returns }).Take(Feed.Draw(returns, 50 * 390), times).Pages().Select(page => page.DetectedIndex));
    }

    [Fact]
    public void A_flatline_that_reopens_after_a_mute_keeps_its_start_and_names_no_detector()
    {
        var (detector, times) = (new SeriesDetector(new()), Feed.Every(TimeSpan.FromMinutes(1)));
        var first = Assert.Single(detector.Take(Feed.Stretches((1000, 1), (100, 0)), times));
        detector.SetMuted(true, events);
        detector.Take(new double[3000], times.Skip(1100));
        detector.SetMuted(false, events);
        var again = Assert.Single(detector.Take(new double[1], times.Skip(4100)));
        Assert.Equal((EventStatus.Firing, first.ChangeTime, DetectorKinds.None), (again.Status, again.ChangeTime, again.Detector));
    }

    [Fact]
    public void A_constant_does_not_rise_and_no_rise_is_told_as_one_times() => Eventful.Check(200, (series, _) =>
    {
        var rises = series.Run(new SeriesDetector(series.Settings), ..).Pages().FindAll(page => page is { Kind: ChangeKind.Variance, Direction: ChangeDirection.Up, Detector: DetectorKinds.Memory });
        Assert.All(rises, page => Assert.DoesNotMatch(@"(^| )1 times", page.Explanation));
        Assert.DoesNotContain(rises, page => page.SdAfter == 0 && page.DetectedIndex - page.ChangeIndex >= 10 && series.Settings.Profile == Profile.Process);
    });

    [Fact]
    public void Rounding_error_is_no_baseline()
    {
        var values = Feed.Draw(Normal.Select((value, index) => index < 100 ? 10.31 : index < 2000 ? 10.3 : Math.Round(10 + value, 2)), 4000);
        Assert.InRange(Feed.Events(values, new() { Season = Extent.OfCount(72) }).Max(e => e.Ratio ?? 0), 100, 1e12);
    }

    [Fact]
    public void A_smooth_climb_to_a_limit_seldom_pages_for_the_spread()
    {
        var fog = Normal.Plus(Curve(index => 80 + (26 * Math.Clamp((230 - Math.Abs((index % 3500) - 3000)) / 120.0, 0, 1)))).Select((value, _) => Math.Round(Math.Min(100, value), 1));
        Assert.InRange(new Trial(10, 1).Run(fog, 25_000, new()).Sum(told => told.Pages().Count(page => page.Kind != ChangeKind.Flatline)), 0, 10);
    }

    [Fact]
    public void Rare_quiet_spells_become_a_habit()
    {
        var spells = new Habit("quiet spells", noise => noise.Times(Coin(1.0 / 3000).MovingSum([.. Enumerable.Repeat(1.0, 149)]).Select((isQuiet, _) => isQuiet > 0 ? 0.2 : 1)));
        Assert.InRange(spells.Pages(new Trial(16, 1)).Late, 0, 0.45);
    }

    private static double[] PricesOf(Source returns, int length, int jumpAt, double factor)
    {
        var price = 100.0;
        return [.. Feed.Draw(returns, length).Select((value, index) => price *= index == jumpAt ? factor : Math.Exp(0.001 * value))];
    }
}
