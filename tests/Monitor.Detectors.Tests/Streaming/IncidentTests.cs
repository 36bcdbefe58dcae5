using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

public class IncidentTests
{
    [Fact]
    public void An_episode_returns_with_its_start_length_and_size()
    {
        var events = new SeriesDetector(new()).Take(Feed.Stretches((1000, 2), (300, 6), (400, 2)), Feed.Every(TimeSpan.FromSeconds(1)));

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Returned"], events.Story());
        Assert.InRange(events[1].ChangeIndex, 995, 1005);
        Assert.Equal(Feed.Monday.AddSeconds(events[1].ChangeIndex), events[1].ChangeTime);
        Assert.InRange(events[1].Length!.Value, 290, 310);
        Assert.InRange(events[1].Before!.Value, 3.5, 4.5);
        Assert.InRange(9, events[1].RatioLow!.Value, events[1].RatioHigh!.Value);
    }

    [Fact]
    public void A_lasting_change_is_accepted_and_its_undoing_pages_only_without_the_memory()
    {
        var values = Feed.Stretches((1000, 1), (2500, 3), (300, 1));

        var events = Feed.Events(values);

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Accepted"], events.Story());
        Assert.Equal(2000, events[1].DetectedIndex - events[0].DetectedIndex);
        Assert.Equal([.. events.Story(), "Firing Variance Down"], Feed.Events(values, Feed.WithoutMemory).Story());
    }

    [Fact]
    public void Acceptance_can_go_by_the_series_own_time()
    {
        var detector = new SeriesDetector(new() { AcceptAfter = Extent.OfDuration(TimeSpan.FromHours(5)) });

        var events = detector.Take(Feed.Stretches((1000, 1), (500, 3)), Feed.Every(TimeSpan.FromMinutes(1)));

        Assert.Equal(TimeSpan.FromHours(5), events[1].DetectedTime - events[0].DetectedTime);
    }

    [Fact]
    public void A_change_that_grows_is_updated_and_one_that_shrinks_stays_open()
    {
        var events = Feed.Events(Feed.Stretches((1000, 1), (300, 1.6), (400, 2.75), (500, 2)));

        Assert.Equal(["Firing Variance Up", "Updated Variance Up"], events.Story());
        Assert.InRange(events[1].DetectedIndex, 1300, 1700);
    }

    [Fact]
    public void An_open_fall_does_not_mask_a_rise()
    {
        var events = Feed.Events(Feed.Stretches((1000, 1), (300, 0.3), (30, 5)));

        Assert.Equal(["Firing Variance Down", "Resolved Variance Down Superseded", "Firing Variance Up"], events.Story());
    }

    [Fact]
    public void An_open_change_of_kurtosis_does_not_mask_one_of_variance()
    {
        var events = Feed.Events(Feed.Draw(Sources.Normal.Then(1500, Sources.Uniform).ScaledFrom(2200, _ => 3), 2240));

        Assert.Equal(["Firing Kurtosis Down", "Resolved Kurtosis Down Superseded", "Firing Variance Up"], events.Story());
    }

    [Fact]
    public void A_second_episode_pages_again()
    {
        var events = Feed.Events(Feed.Stretches((1000, 1), (200, 3), (400, 1), (200, 3)));

        Assert.Equal(["Firing Variance Up", "Resolved Variance Up Returned", "Firing Variance Up"], events.Story());
    }

    [Theory]
    [InlineData(1, 4)]
    [InlineData(1, -1000)]
    [InlineData(0.1, 12)]
    public void A_step_in_the_level_is_one_notice(double speed, double size)
    {
        var level = Sources.Curve(index => index < 1000 ? 0 : speed * size).Autoregressive(1 - speed);

        var notice = Assert.Single(Feed.Events(Feed.Draw(Sources.Normal.Plus(level), 2000)));

        Assert.Equal((EventStatus.Notice, ChangeKind.Level, size > 0 ? ChangeDirection.Up : ChangeDirection.Down), (notice.Status, notice.Kind, notice.Direction));
        Assert.InRange(notice.ChangeIndex, 998, 1008);
        Assert.InRange((notice.After - notice.Before)!.Value / size, 0.7, 1.3);
    }

    [Fact]
    public void A_drift_is_learnt_and_not_reported_again_and_again() =>
        Assert.InRange(Feed.Events(Feed.Draw(Sources.Normal.Plus(Sources.Curve(index => index / 300.0)), 20_000)).Count, 0, 2);

    [Fact]
    public void A_change_of_rhythm_at_the_same_spread_pages_nobody() =>
        Assert.InRange(PagesOfTen(Sources.Normal.Times(0.3).Plus(Sources.Wave(7, 2).Then(2000, Sources.Wave(7.7, 2))), 3000), 0, 1);

    [Fact]
    public void A_level_that_dips_and_comes_back_is_no_change_of_spread() =>
        Assert.InRange(PagesOfTen(Sources.Normal.Plus(Sources.Curve(index => index % 1500 < 1480 ? 0 : 15 * Math.Sin(Math.PI * ((index % 1500) - 1480) / 20))), 6000), 0, 5);

    [Fact]
    public void A_variance_that_swings_to_both_sides_does_not_page_at_every_turn() =>
        Assert.InRange(PagesOfTen(Sources.Normal.ScaledFrom(2000, since => since / 150 % 2 == 0 ? 0.3 : 3), 4000), 10, 35);

    [Fact]
    public void A_stuck_source_is_one_flatline_and_its_recovery_is_no_alarm()
    {
        var events = Feed.Events(Feed.Stretches((1000, 1), (300, 0), (1000, 1)));

        Assert.Equal(["Firing Flatline", "Resolved Flatline Returned"], events.Story());
        Assert.InRange(events[0].DetectedIndex, 1002, 1040);
        Assert.Equal(1300, events[1].DetectedIndex);
    }

    [Fact]
    public void A_source_that_holds_its_values_needs_a_longer_run_for_a_flatline()
    {
        var events = Feed.Events(Feed.Draw(Sources.Normal.HeldFor(30).ScaledFrom(3000, _ => 0), 5000));

        Assert.Equal(["Firing Flatline"], events.Story());
        Assert.InRange(events[0].DetectedIndex, 3060, 3700);
    }

    [Fact]
    public void A_kind_or_direction_that_is_not_paged_for_is_a_notice()
    {
        var rule = new PagingRule { Kinds = [ChangeKind.Variance], Directions = [ChangeDirection.Up] };

        var events = Feed.Events(Feed.Stretches((800, 1), (100, 0), (300, 1), (300, 0.2), (400, 1), (50, 4)), new() { Paging = rule });

        Assert.Equal(["Notice Flatline", "Notice Variance Down", "Firing Variance Up"], events.Story());
    }

    [Fact]
    public void A_change_below_the_smallest_ratio_pages_when_it_has_grown_past_it()
    {
        var events = Feed.Events(Feed.Stretches((1000, 1), (500, 1.5), (300, 4)), new() { Paging = new() { MinRatio = 6 } });

        Assert.Equal(["Notice Variance Up", "Firing Variance Up"], events.Story());
        Assert.InRange(events[1].DetectedIndex, 1500, 1700);
    }

    /// <summary>Without the memory, which would soon learn what these mechanisms must tell at once.</summary>
    private static int PagesOfTen(Source source, int length) => new Trial(10, 1).Run(source, length, Feed.WithoutMemory).Sum(events => events.Pages().Count);
}
