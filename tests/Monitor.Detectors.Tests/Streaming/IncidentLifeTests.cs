using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

/// <summary>Trouble must reach a person for as long as it lasts, with figures that agree.</summary>
public class IncidentLifeTests
{
    [Fact]
    public void Much_worse_trouble_is_a_new_page_each_time()
    {
        var events = Feed.Events(Feed.Stretches((2000, 1), (300, 3), (300, 15), (100, 100)));

        Assert.Equal([0, 1, 2], events.Pages().Select(page => page.Escalation));
        Assert.Equal(2, events.Count(e => e.Reason == ResolveReason.Superseded));
        Assert.InRange(events.Pages()[1].DetectedIndex, 2300, 2330);
        Assert.InRange(events.Pages()[2].SdBefore!.Value, 0.9, 1.1);
    }

    [Fact]
    public void A_fault_at_ten_values_a_second_stays_open_until_it_is_repaired() => Assert.Equal(
        ["Firing Variance Up", "Resolved Variance Up Returned"], Trial.Watch(Feed.Stretches((3000, 1), (20_000, 4), (500, 1)), new(), TimeSpan.FromSeconds(0.1)).Story());

    [Fact]
    public void By_default_an_incident_is_accepted_after_a_day_and_a_count_keeps_its_meaning()
    {
        TimeSpan Open(DetectionSettings settings) =>
            Trial.Watch(Feed.Stretches((3000, 1), (9000, 4)), settings, TimeSpan.FromSeconds(10)) is [var page, .., var end] ? (end.DetectedTime - page.DetectedTime)!.Value : default;

        Assert.Equal(TimeSpan.FromDays(1), Open(new()));
        Assert.Equal(TimeSpan.FromSeconds(20_000), Open(new() { AcceptAfter = Extent.OfCount(2000) }));
    }

    [Fact]
    public void A_stuck_sensor_is_accepted_only_by_a_setting()
    {
        var values = Feed.Stretches((1000, 1), (5000, 0));

        Assert.Equal(["Firing Flatline"], Feed.EachMinute(values).Story());
        Assert.Equal(["Firing Flatline", "Resolved Flatline Accepted"], Feed.EachMinute(values, new() { AcceptAfter = Extent.OfCount(2000) }).Story());
    }

    [Fact]
    public void A_sensor_that_sticks_again_pages_again() =>
        Assert.Equal(2, Feed.Events(Feed.Stretches((1000, 1), (3000, 0), (3000, 1), (100, 0))).Pages().Count(page => page.Kind == ChangeKind.Flatline));

    [Fact]
    public void An_accepted_fault_that_was_repaired_pages_when_it_comes_back() =>
        Assert.Equal([3, 9], Feed.Events(Feed.Stretches((3000, 1), (3000, 3), (3000, 1), (200, 3))).Pages().Select(page => page.DetectedIndex / 1000));

    [Fact]
    public void A_fall_that_turns_out_to_be_heavier_tails_is_corrected()
    {
        var source = Sources.Normal.Then(3000, Sources.Normal.Times(Sources.Coin(0.1).Select((isWide, index) => isWide > 0 && index > 40 ? 2.9 : 0.42)));

        var stories = new Trial(10, 1).Run(source, 3500, new()).Select(events => string.Join(", ", events.Pages().Story()));

        Assert.InRange(stories.Count(story => story == "Firing Variance Down, Firing Kurtosis Up"), 9, 10);
    }

    [Fact]
    public void The_plain_deviations_can_be_computed_from_the_values()
    {
        var values = Feed.Draw(Sources.Normal.Select((value, index) => index is >= 2000 and < 2300 ? 4 * value : value).Autoregressive(0.8), 2800);

        var events = Feed.Events(values);

        var (start, page, end) = ((int)events[0].ChangeIndex, events[0], events[^1]);
        Assert.Equal(values[(start - 500)..start].StandardDeviation(), page.SdBefore!.Value, 1e-9);
        Assert.Equal(values[start..((int)page.DetectedIndex + 1)].StandardDeviation(), page.SdAfter!.Value, 1e-9);
        Assert.Equal(values[start..(start + (int)end.Length!)].StandardDeviation(), end.SdAfter!.Value, 1e-9);
    }

    [Fact]
    public void A_rise_is_never_told_as_a_ratio_below_one_and_an_update_is_worse_or_tells_of_the_tails() => Eventful.Check(100, (series, _) =>
    {
        var events = series.Run(new SeriesDetector(series.Settings), ..).FindAll(e => e is { Kind: ChangeKind.Variance, Status: not EventStatus.Notice });
        static double Factor(ChangeEvent e) => e.Direction == ChangeDirection.Up ? e.Ratio!.Value : 1 / e.Ratio!.Value;

        Assert.All(events, e => Assert.True(Factor(e) >= 1));
        Assert.All(events.Zip(events.Skip(1)).Where(pair => pair.Second.Status == EventStatus.Updated), pair =>
            Assert.True(Factor(pair.Second) > Factor(pair.First) || pair.Second.Explanation!.EndsWith(" too", StringComparison.Ordinal)));
    });

    [Fact]
    public void A_steady_worsening_is_updated_rarely() =>
        Assert.InRange(Feed.Events(Feed.Draw(Sources.Normal.ScaledFrom(2000, since => 2 + (since / 600.0)), 3900)).Count, 1, 5);
}
