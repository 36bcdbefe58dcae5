using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>An operator's actions, and the paging rules.</summary>
public class ControlTests
{
    private readonly List<ChangeEvent> events = [];

    public static TheoryData<string> Series => [Habit.Steady.Name, Habit.Gusty.Name];

    [Theory]
    [MemberData(nameof(Series))]
    public void What_is_accepted_is_normal_from_then_on_and_worse_still_pages(string habit)
    {
        var values = Draw(habit, 21_200, index => index < 8000 ? 1 : index < 11_000 ? 6 : index < 17_000 ? 1 : index < 21_000 ? 6 : 60);
        var detector = Watching(values[..8000]);

        events.AddRange(detector.Take(values[8000..8600]));
        detector.Accept(events);
        events.AddRange(detector.Take(values[8600..]));

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Accepted", "Firing Variance Up"], Told());
        Assert.InRange(events.Pages()[^1].DetectedIndex, 21_000, 21_100);
    }

    [Theory]
    [MemberData(nameof(Series))]
    public void A_fault_while_muted_is_neither_told_nor_learnt_and_pages_afterwards(string habit)
    {
        var values = Draw(habit, 14_100, index => index < 8000 ? 1 : 8);
        var detector = Watching(values[..8000]);

        detector.SetMuted(true, events);
        events.AddRange(detector.Take(values[8000..14_000]));
        Assert.Empty(events);
        Assert.True(Feed.Restored(detector.Saved(), new()).Status.IsMuted);
        detector.SetMuted(false, events);
        events.AddRange(detector.Take(values[14_000..]));

        Assert.Equal(["Firing Variance Up"], Told());
    }

    [Theory]
    [MemberData(nameof(Series))]
    public void Muting_ends_an_incident_and_a_repair_meanwhile_pages_nobody(string habit)
    {
        var values = Draw(habit, 10_000, index => index is >= 8000 and < 8500 ? 8 : 1);
        var detector = Watching(values[..8000]);

        events.AddRange(detector.Take(values[8000..8300]));
        detector.SetMuted(true, events);
        events.AddRange(detector.Take(values[8300..9000]));
        detector.SetMuted(false, events);
        events.AddRange(detector.Take(values[9000..]));

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Excluded"], Told());
    }

    [Fact]
    public void Trouble_that_ends_just_before_a_mute_does_pages_nobody()
    {
        var values = Draw(Habit.Gusty.Name, 9000, index => index is >= 8000 and < 8470 ? 20 : 1);
        var detector = Watching(values[..8000]);

        detector.SetMuted(true, events);
        detector.Take(values[8000..8500]);
        detector.SetMuted(false, events);

        Assert.Empty(detector.Take(values[8500..]).Pages());
    }

    [Fact]
    public void An_accepted_fault_is_no_news_for_the_time_of_day()
    {
        var source = Habit.Wandering.Of(Sources.Normal.ScaledFrom(20_000, _ => 4));

        var pagedAgain = Enumerable.Range(1, 8).Count(seed =>
        {
            var (values, times, detector) = (Feed.Draw(source, 20_600, seed), Feed.Every(TimeSpan.FromMinutes(1)), new SeriesDetector(new()));
            detector.Take(values[..20_150], times);
            detector.Accept(events);
            return detector.Take(values[20_150..], times.Skip(20_150)).Pages().Exists(page => page.Explanation?.Contains("time of day", StringComparison.Ordinal) == true);
        });

        Assert.Equal(0, pagedAgain);
    }

    [Fact]
    public void A_smallest_deviation_adds_no_pages_to_a_habit()
    {
        int Pages(PagingRule rule) =>
            new Trial(30, 1) { Pace = TimeSpan.FromMinutes(1) }.Run(Habit.OnAndOff.Of(Sources.Normal), 30_000, new() { Paging = rule }).Sum(told => told.Pages().Count);

        Assert.InRange(Pages(new() { MinSd = 5 }), 0, Pages(new()));
    }

    [Fact]
    public void A_jump_beyond_the_smallest_deviation_pages_at_once()
    {
        var page = Assert.Single(Feed.Events([.. Feed.Stretches((2000, 1)), 40], new() { Profile = Profile.Returns, Paging = new() { MinSd = 2 } }).Pages());

        Assert.Equal(DetectorKinds.Jump, page.Detector);
    }

    [Theory]
    [InlineData(-20, "Down")]
    [InlineData(100, "Up")]
    public void A_much_worse_shift_of_the_level_pages_again(double level, string direction)
    {
        var values = Feed.Stretches((3600, 1)).Select((value, index) => value + (index < 3000 ? 0 : index < 3300 ? 5 : level));

        Assert.Equal(["Firing Level Up", "Resolved Level Up Superseded", $"Firing Level {direction}"], Feed.Events(values, new() { Paging = new() { Kinds = [ChangeKind.Level] } }).Story());
    }

    [Fact]
    public void A_return_to_the_level_before_an_accepted_shift_pages_nobody()
    {
        var values = Feed.Stretches((7000, 1)).Select((value, index) => index is >= 3000 and < 6000 ? value + 10 : value);

        Assert.Equal(["Firing Level Up", "Resolved Level Up Accepted", "Notice Level Down"], Feed.Events(values, new() { Paging = new() { Kinds = [ChangeKind.Level] } }).Story());
    }

    [Fact]
    public void A_sensor_that_sticks_while_muted_pages_afterwards()
    {
        var detector = Watching(Feed.Stretches((1000, 1)));
        detector.SetMuted(true, events);
        events.AddRange(detector.Take(new double[500]));

        detector.SetMuted(false, events);
        events.AddRange(detector.Take(new double[1]));

        Assert.Equal(["Firing Flatline"], events.Story());
    }

    [Fact]
    public void A_reset_forgets_the_past_and_counts_on()
    {
        var values = Feed.Stretches((2000, 1), (100, 5), (1000, 0.1), (100, 0.4));
        var detector = new SeriesDetector(new());
        events.AddRange(detector.Take(values[..2100]));

        detector.Reset(events);
        Assert.Equal((SeriesState.WarmingUp, 2100), (detector.Status.State, detector.Status.Count));
        events.AddRange(Feed.Restored(detector.Saved(), new()).Take(values[2100..]));

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Expired", "Firing Variance Up"], Told());
        Assert.InRange(events[^1].ChangeIndex, 3095, 3105);
    }

    [Fact]
    public void Actions_at_any_moment_leave_every_incident_opened_once_and_closed_once() => Eventful.Check(100, (series, random) =>
    {
        var (detector, from) = (new SeriesDetector(series.Settings), 0);
        List<ChangeEvent> all = [];
        foreach (var to in Enumerable.Range(0, 12).Select(_ => random.Next(series.Values.Length)).Append(series.Values.Length).Order())
        {
            var raised = series.Run(detector, from..to);
            Assert.False(detector.Status.IsMuted && raised.Count > 0);
            all.AddRange(raised);
            Action[] actions = [() => detector.Accept(all), () => detector.SetMuted(true, all), () => detector.SetMuted(false, all), () => detector.SetMuted(false, all), () => detector.Reset(all)];
            actions[random.Next(actions.Length)]();
            (detector, from) = (Feed.Restored(detector.Saved(), series.Settings), to);
        }

        detector.Expire(all);
        Assert.All(all.Where(e => e.Status != EventStatus.Notice).GroupBy(e => (e.Kind, e.Direction, e.OpenedIndex)), life =>
            Assert.Matches("^Firing(Updated)*Resolved$", string.Concat(life.Select(e => e.Status))));
    });

    [Theory]
    [MemberData(nameof(Series))]
    public void Only_a_change_that_lasts_pages_under_a_rule_of_lasting(string habit)
    {
        var values = Draw(habit, 11_000, index => index is (>= 8000 and < 8100) or >= 10_000 ? 8 : 1);

        Assert.All([Extent.OfCount(400), Extent.OfDuration(TimeSpan.FromMinutes(400))], lasting =>
            Assert.InRange(Assert.Single(Feed.EachMinute(values, new() { Paging = new() { Lasting = lasting } }).Pages(), page => page.DetectedIndex >= 8000).DetectedIndex, 10_390, 10_480));
    }

    [Fact]
    public void A_change_below_the_smallest_deviation_pages_when_it_reaches_it() =>
        Assert.InRange(Assert.Single(Feed.Events(Feed.Stretches((2000, 1), (1000, 3), (200, 12)), new() { Paging = new() { MinSd = 5 } }).Pages()).DetectedIndex, 3000, 3060);

    [Theory]
    [MemberData(nameof(Series))]
    public void A_level_may_page_until_it_is_back(string habit)
    {
        var values = Draw(habit, 9000, _ => 1).Select((value, index) => index is >= 8000 and < 8400 ? value - 25 : value);

        var told = Feed.Events(values, new() { Paging = new() { Kinds = [ChangeKind.Level] } }).FindAll(e => e.Status != EventStatus.Notice);

        Assert.Equal(["Firing Level Down", "Resolved Level Down Returned"], told.Story());
        Assert.InRange(told[0].DetectedIndex, 8000, 8050);
        Assert.InRange(told[1].Length!.Value, 380, 440);
    }

    [Fact]
    public void A_tighter_rule_ends_the_incident_and_a_looser_one_opens_it_again()
    {
        var values = Feed.Stretches((2000, 1), (400, 2));
        var detector = new SeriesDetector(new());
        events.AddRange(detector.Take(values[..2300]));

        var tighter = Feed.Restored(detector.Saved(), new() { Paging = new() { MinRatio = 20 } });
        tighter.ApplyRules(events);
        events.AddRange(Feed.Restored(tighter.Saved(), new()).Take(values[2300..]));

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Excluded", "Firing Variance Up"], Told());
    }

    private static double[] Draw(string habit, int length, Func<int, double> factor) =>
        Feed.Draw((habit == Habit.Gusty.Name ? Habit.Gusty : Habit.Steady).Of(Sources.Normal.Select((value, index) => value * factor(index))), length);

    private static SeriesDetector Watching(double[] values)
    {
        var detector = new SeriesDetector(new());
        detector.Take(values);
        Assert.Empty(detector.OpenIncidents);
        return detector;
    }

    private string[] Told() => events.Where(e => e.Status is EventStatus.Firing or EventStatus.Resolved).Story();
}
