using Monitor.Detectors.Streaming;
using Monitor.StreamingStudy.Simulation;

namespace Monitor.Detectors.Tests.Streaming;

public class SeasonTests
{
    private static readonly TimeZoneInfo NewYork = TimeZoneInfo.FindSystemTimeZoneById("America/New_York");
    private static readonly DetectionSettings Daily = new() { Season = Extent.OfDuration(TimeSpan.FromDays(1)) };

    [Fact]
    public void A_daily_cycle_follows_its_zone_through_the_change_to_daylight_saving()
    {
        DateTime?[] times = [.. Feed.Every(TimeSpan.FromMinutes(2)).Select(time => time?.AddDays(48)).Take(20 * 720)];
        var values = Feed.Draw(Sources.Normal.Select((value, index) => value * (TimeZoneInfo.ConvertTimeFromUtc(times[index]!.Value, NewYork).Hour is >= 9 and < 16 ? 5 : 1)), times.Length);

        Assert.Empty(new SeriesDetector(Daily with { TimeZone = NewYork }).Take(values, times));
        Assert.Contains(new SeriesDetector(Daily).Take(values, times), Trial.IsPage);
    }

    [Fact]
    public void A_weekly_cycle_is_learnt_and_a_change_on_top_of_it_is_found()
    {
        const int Week = 7 * 288;
        var source = Sources.Normal.Select((value, index) => index % Week < 5 * 288 ? 4 * value : value).ScaledFrom(6 * Week, _ => 3);

        var events = new SeriesDetector(new() { Season = Extent.OfDuration(TimeSpan.FromDays(7)) }).Take(Feed.Draw(source, (6 * Week) + 100), Feed.Every(TimeSpan.FromMinutes(5)));

        Assert.Equal(["Firing Variance Up"], events.Story());
        Assert.InRange(events[0].ChangeIndex, (6 * Week) - 10, (6 * Week) + 10);
    }

    [Fact]
    public void Nights_and_weekends_with_a_leap_in_the_price_page_nobody()
    {
        var times = Feed.Every(TimeSpan.FromMinutes(1)).Where(time => time is { DayOfWeek: > DayOfWeek.Sunday and < DayOfWeek.Saturday, TimeOfDay.TotalMinutes: < Sources.Day });
        var returns = Sources.Student(5).Times(Sources.TradingDay).Select((value, index) => value * (index % Sources.Day == 0 ? 2e-3 : 1e-4));
        var prices = Feed.Draw(returns.Autoregressive(1).Select((log, _) => 100 * Math.Exp(log)), 40 * Sources.Day);

        Assert.Empty(new SeriesDetector(Daily with { Profile = Profile.Returns, Transform = Transform.LogReturn }).Take(prices, times));
    }

    [Fact]
    public void A_cycle_that_has_moved_is_learnt_again()
    {
        var values = Feed.Draw(Sources.Normal.Times(Sources.TradingDay), 30_000);

        var pages = Feed.Events([.. values[..10_000], .. values[10_130..]], new() { Season = Extent.OfCount(Sources.Day) }).FindAll(Trial.IsPage);

        Assert.InRange(pages.Count, 1, 8);
        Assert.InRange(pages[^1].DetectedIndex, 10_000, 16_000);
    }

    [Fact]
    public void Warming_up_takes_three_cycles()
    {
        var (detector, values) = (new SeriesDetector(new() { Season = Extent.OfCount(200) }), Feed.Draw(Sources.Normal, 800));

        detector.Take(values[..600]);
        Assert.Equal(SeriesState.WarmingUp, detector.Status.State);
        detector.Take(values[600..]);
        Assert.Equal(SeriesState.Calm, detector.Status.State);
    }
}
