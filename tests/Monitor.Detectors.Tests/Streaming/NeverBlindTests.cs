using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;
using static Monitor.StreamingStudy.Simulation.Sources;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Trouble that must page whatever has happened before.</summary>
public class NeverBlindTests
{
    private readonly List<ChangeEvent> events = [];

    [Fact]
    public void One_accept_by_a_person_does_not_vouch_for_later_faults()
    {
        var values = Feed.Stretches((2000, 1), (6000, 2), (1500, 8), (6000, 2), (200, 8));
        var detector = new SeriesDetector(new() { AcceptAfter = Extent.OfCount(1000) });
        detector.Take(values[..2500]);
        detector.Accept(events);
        Assert.Equal([80, 155], detector.Take(values[2500..]).Pages().Select(page => page.DetectedIndex / 100));
    }

    [Fact]
    public void A_fault_that_time_accepted_pages_when_it_comes_back_soon_after_its_repair() =>
        Assert.Equal([30, 64], Feed.Events(Feed.Stretches((3000, 1), (3000, 3), (400, 1), (200, 3))).Pages().Select(page => page.DetectedIndex / 100));

    [Fact]
    public void A_level_that_a_person_accepted_may_come_back_but_one_that_time_accepted_may_not()
    {
        int Pages(bool isVouchedFor)
        {
            var values = Feed.Stretches((12_000, 1)).Select((value, index) => index is (>= 3000 and < 6000) or >= 10_000 ? value + 10 : value).ToArray();
            var detector = new SeriesDetector(new() { Paging = new() { Kinds = [ChangeKind.Level] } });
            detector.Take(values[..3500]);
            if (isVouchedFor)
            {
                detector.Accept(events);
            }

            return detector.Take(values[3500..]).Pages().Count;
        }

        Assert.Equal((0, 1), (Pages(isVouchedFor: true), Pages(isVouchedFor: false)));
    }

    [Fact]
    public void A_lasting_rise_pages_after_an_early_dip() =>
        Assert.InRange(Found(Scaled(index => index switch { < 400 => 1, < 500 => 0.4, < 800 => 1, _ => 1.6 }), 800, 1300, new(), series: 40), 36, 40);

    [Fact]
    public void A_more_sensitive_budget_finds_about_as_much() =>
        Assert.InRange(Found(Scaled(index => index < 1000 ? 1 : 1.5), 950, 1500, new() { FalseAlarmEvery = Extent.OfCount(2000) }, series: 200), 188, 200);

    [Fact]
    public void A_false_alarm_ends_when_its_own_figures_deny_it()
    {
        var told = new Trial(200, 1).Run(Normal, 2500, new() { FalseAlarmEvery = Extent.OfCount(1000) }).SelectMany(raised => raised);
        Assert.InRange(told.Count(e => e is { Kind: ChangeKind.Variance, Status: EventStatus.Resolved, OpenedIndex: > 600 } && e.DetectedIndex - e.OpenedIndex > 900), 0, 3);
    }

    [Fact]
    public void A_false_alarm_that_is_still_open_seldom_hides_a_real_rise()
    {
        var told = new Trial(600, 1).Run(Normal.ScaledFrom(1000, _ => 1.5), 1500, new() { FalseAlarmEvery = Extent.OfCount(2000) });
        Assert.InRange(told.Count(events => events.Pages().Exists(page => page is { DetectedIndex: >= 950, Direction: ChangeDirection.Up })), 568, 600);
    }

    [Fact]
    public void The_memory_alone_finds_a_fall() =>
        Assert.Equal(["Firing Variance Down"], Feed.Events(Feed.Stretches((6000, 1), (600, 0.1)), new() { Detectors = DetectorKinds.Memory }).Pages().Story());

    [Fact]
    public void No_budget_hides_a_huge_jump()
    {
        var values = Feed.Draw(Student(3).Select((value, index) => index == 8000 ? -130 : value), 8001);
        var settings = new DetectionSettings { Profile = Profile.Returns, FalseAlarmEvery = Extent.OfCount(1_000_000_000_000), AcrossSeries = 5000 };
        Assert.Equal(8000, Assert.Single(Feed.Events(values, settings).Pages()).DetectedIndex);
    }

    [Fact]
    public void No_budget_hides_a_huge_storm() => Assert.Equal(
        10, Found(Garch.Times(Student(4)).ScaledFrom(8000, _ => 25), 8000, 8060, new() { Profile = Profile.Returns, FalseAlarmEvery = Extent.OfCount(1_000_000_000_000) }, series: 10));

    [Theory]
    [InlineData(180)]
    [InlineData(3000)]
    public void A_daily_fall_of_eleven_usual_sizes_pages_however_heavy_the_tails_have_been(int day)
    {
        var values = Feed.Draw(Student(3), day + 1);
        values[day] = -11 * values[..day].Average(Math.Abs);
        Assert.Contains(Trial.Watch(values, new() { Profile = Profile.Returns }, TimeSpan.FromDays(1.45)).Pages(), page => page.DetectedIndex == day);
    }

    [Fact]
    public void A_sensor_that_rests_at_zero_each_night_pages_soon_when_it_freezes_by_day()
    {
        const int Frozen = (8 * Habit.Day) + 300;
        var values = Feed.Draw(Normal.Select((value, index) => index >= Frozen ? 51.5 : index % Habit.Day > 840 ? 0 : Math.Round(50 + value, 2)), Frozen + 200);
        Assert.InRange(Feed.EachMinute(values).Pages()[^1] is { Kind: ChangeKind.Flatline } page ? page.DetectedIndex : 0, Frozen, Frozen + 40);
    }

    [Fact]
    public void A_tripling_pages_after_a_day_at_a_slower_pace()
    {
        int Minutes(int index) => index is >= 3000 and < 3300 ? 5 : 1;
        var times = Enumerable.Range(0, 4200).Select(index => (DateTime?)Feed.Monday.AddMinutes(index + (4 * Math.Clamp(index - 2999, 0, 300))));
        var values = Feed.Draw(Normal.Select((value, index) => value * Math.Sqrt(Minutes(index)) * (index < 4000 ? 1 : 3)), 4200);
        Assert.InRange(Assert.Single(new SeriesDetector(new() { Profile = Profile.Returns }).Take(values, times).Pages()).DetectedIndex, 4000, 4100);
    }

    private static Source Scaled(Func<int, double> deviation) => Normal.Select((value, index) => value * deviation(index));

    private static int Found(Source source, int from, int length, DetectionSettings settings, int series) =>
        new Trial(series, 1).Run(source, length, settings).Count(raised => raised.Pages().Exists(page => page.DetectedIndex >= from && page.Direction == ChangeDirection.Up));
}
