using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

public class ReturnsTests
{
    private static readonly DetectionSettings Returns = new() { Profile = Profile.Returns };
    private static readonly IEnumerable<DateTime?> Weekdays = Feed.Every(TimeSpan.FromDays(1)).Where(day => day?.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday));

    [Fact]
    public void One_huge_return_pages_at_that_value_and_soon_returns()
    {
        var events = Feed.EachMinute(Feed.Draw(Sources.Normal.Select((value, index) => index == 3000 ? -30 : value), 3200), Returns);

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Returned"], events.Story());
        Assert.Equal((DetectorKinds.Jump, 3000, 3000), (events[0].Detector, events[0].ChangeIndex, events[0].DetectedIndex));
        Assert.InRange(events[1].DetectedIndex, 3010, 3080);
    }

    [Fact]
    public void The_bar_of_a_jump_follows_the_series_own_tail()
    {
        bool Pages(Source noise) => Feed.Events(Feed.Draw(noise.Select((value, index) => index == 8000 ? 25 : value), 8001), Returns).Any(e => e.DetectedIndex == 8000);

        Assert.True(Pages(Sources.Normal));
        Assert.False(Pages(Sources.Student(3)));
    }

    [Fact]
    public void A_storm_is_as_quickly_paged_on_every_day_of_the_week() => Assert.All(Enumerable.Range(2000, 5), start =>
    {
        var values = Feed.Draw(Sources.Student(6).Select((value, index) => index < start ? value : index < start + 3 ? 7 : 4 * value), start + 12);
        var detector = new SeriesDetector(Returns with { Detectors = DetectorKinds.Memory });

        Assert.Contains(detector.Take(values, Weekdays).Pages(), page => page.DetectedIndex >= start);
    });

    [Fact]
    public void A_crash_pages_during_an_older_incident()
    {
        var values = Feed.Draw(Sources.Garch.Select((value, index) => index == 2060 ? -90 : index < 2000 ? value : 4 * value), 2061);

        var events = new SeriesDetector(Returns).Take(values, Weekdays);

        Assert.Equal(["Resolved Variance Up Superseded", "Firing Variance Up"], events[^2..].Story());
        Assert.Equal((2060, 1), (events[^1].DetectedIndex, events[^1].Escalation));
    }

    [Fact]
    public void On_daily_data_an_incident_is_accepted_within_half_a_year()
    {
        var events = new SeriesDetector(Returns).Take(Feed.Draw(Sources.Garch.ScaledFrom(1500, _ => 6), 1800), Weekdays);

        var accepted = events.Last(e => e.Reason == ResolveReason.Accepted);
        Assert.InRange((accepted.DetectedTime - accepted.OpenedTime)!.Value.TotalDays, 178, 187);
    }

    [Fact]
    public void Returns_that_do_not_cluster_become_steady()
    {
        bool? IsRestless(Source source)
        {
            var detector = new SeriesDetector(Returns);
            detector.Take(Feed.Draw(source, 4000));
            return detector.Status.IsRestless;
        }

        Assert.False(IsRestless(Sources.Student(4)));
        Assert.True(IsRestless(Sources.Garch));
    }

    [Fact]
    public void Heavy_tails_widen_the_bounds_of_the_moving_ratios()
    {
        var settings = Feed.WithoutMemory with { Profile = Profile.Returns, FalseAlarmEvery = Extent.OfCount(100_000) };

        Assert.InRange(new Trial(20, 1).Run(Sources.Student(4).Clustered(0.08, 0.90), 25_000, settings).Sum(events => events.Pages().Count), 0, 20);
    }

    [Fact]
    public void Halts_that_are_filled_with_the_last_price_leave_no_trace()
    {
        var returns = Sources.Normal.Select((value, index) => (index % 1500) switch { >= 1400 and < 1480 => 0, 1480 => 9, _ => value });

        Assert.All(Feed.EachMinute(Feed.Draw(returns, 9000), Returns).Pages(), page => Assert.Equal(ChangeKind.Flatline, page.Kind));
    }
}
