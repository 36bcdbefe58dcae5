using Monitor.Detectors.Streaming;
using Monitor.Sinks.Fleet;
using static Monitor.Host.Tests.Monitors.TableRun;

namespace Monitor.Host.Tests.Monitors;

public sealed class YouthTests
{
    [Theory]
    [InlineData("3000")]
    [InlineData("50h")]
    public void Changes_are_notices_until_the_series_is_old_enough_and_what_lasts_then_pages(string after)
    {
        var run = new TableRun($"page_for: {{ after: {after} }}").Feed("ab", 0, 1500).Feed("a", 1500, 1600, 10).Feed("b", 1500, 2800).Feed("a", 1600, 2900);
        run.Feed("b", 2800, 2900, 30).Reopen();
        Assert.Equal(["a", "b"], run.Events.Where(alert => alert.Change.Status == EventStatus.Notice).Select(alert => alert.Series).Distinct());
        Assert.Equal((0, SeriesState.Calm), (run.Story.Length, run.Table.Find("b")!.Status.State));

        run.Feed("a", 2900, 3100).Feed("b", 2900, 3100, 30).Feed("b", 3100, 4000);

        Assert.Equal(["b variance", "b returned"], run.Story);
        var told = run.Events.Where(alert => alert.Change.Status is EventStatus.Firing or EventStatus.Resolved).ToList();
        Assert.Equal((3000, Start.AddMinutes(3000), told[1].Incident), (told[0].Change.DetectedIndex, told[0].Change.DetectedTime, told[0].Incident));
    }

    [Fact]
    public void A_young_series_learns_all_that_it_would_have_learnt_while_paging()
    {
        static IEnumerable<string> Later(string settings) => new TableRun(settings).Feed("a", 0, 1500).Feed("a", 1500, 1700, 6).Feed("a", 1700, 4000).Feed("a", 4000, 4200, 50)
            .Events.Where(alert => alert.Change.DetectedIndex >= 4000).Select(alert => $"{alert}");

        Assert.NotEmpty(Later(""));
        Assert.Equal(Later(""), Later("page_for: { after: 3500 }"));
    }

    [Fact]
    public void A_reset_ends_an_incident_and_makes_the_series_young_again()
    {
        var run = new TableRun("page_for: { after: 2000 }").Feed("a", 0, 2100).Feed("a", 2100, 2200, 20).Take(ActionKind.Reset, "a");

        run.Feed("a", 2200, 3700).Feed("a", 3700, 3800, 20);

        Assert.Equal(["a variance", "a expired"], run.Story);
        Assert.Equal(EventStatus.Notice, run.Events[^1].Change.Status);
    }

    [Fact]
    public void An_absurd_time_does_not_age_it_and_a_silence_pages_at_any_age()
    {
        var run = new TableRun("page_for: { after: 3d }, silent_after: 10m").Feed("ab", 0, 1000);
        run.Observe("a", Start.AddYears(10));

        run.Feed("ab", 1000, 1500).Feed("a", 1500, 1600, 20);

        Assert.Equal(["b silent"], run.Story);
    }

    [Fact]
    public void A_reload_that_drops_the_rule_pages_for_what_was_held_back() =>
        Assert.Equal(["a variance"], new TableRun("page_for: { after: 3d }").Feed("a", 0, 1500).Feed("a", 1500, 1600, 20).Reopen("").Feed("a", 1600, 1601, 20).Story);
}
