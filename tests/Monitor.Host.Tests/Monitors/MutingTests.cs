using Monitor.Sinks.Fleet;

namespace Monitor.Host.Tests.Monitors;

public sealed class MutingTests
{
    // From minute 2,160 to minute 2,520.
    private const string Window = "maintenance: [{ from: 2025-01-07 13:00, to: 2025-01-07 19:00, series: a }], timezone: Europe/Berlin";

    [Fact]
    public void A_fault_within_a_window_pages_only_for_the_series_outside_it()
    {
        var run = new TableRun(Window).Feed("ab", 0, 2170).Feed("ab", 2170, 2300, deviation: 8).Reopen();

        Assert.Equal(["b variance"], run.Story);
        Assert.Equal([true, false], run.Table.Series.Select(series => series.Status.IsMuted));
    }

    [Fact]
    public void What_is_still_wrong_after_a_window_pages()
    {
        var run = new TableRun(Window).Feed("a", 0, 2170).Feed("a", 2170, 2600, deviation: 8);

        Assert.Equal(["a variance"], run.Story);
        Assert.InRange(run.Events[^1].Change.DetectedIndex, 2520, 2600);
    }

    [Fact]
    public void A_reload_that_removes_the_window_unmutes() =>
        Assert.False(new TableRun(Window).Feed("a", 0, 2200).Reopen("timezone: Europe/Berlin").Table.Series[0].Status.IsMuted);

    [Fact]
    public void A_mute_and_a_window_do_not_end_each_other()
    {
        var run = new TableRun(Window).Feed("a", 0, 2200).Take(ActionKind.Unmute, "a");
        Assert.True(run.Table.Series[0].Status.IsMuted);

        run.Take(ActionKind.Mute, "a").Feed("a", 2200, 2600);
        Assert.True(run.Table.Series[0].Status.IsMuted);
    }

    [Fact]
    public void A_tighter_rule_ends_an_incident_without_waiting_for_a_value() =>
        Assert.Equal(["a variance", "a excluded"], new TableRun("").Feed("a", 0, 2000).Feed("a", 2000, 2200, deviation: 3).Reopen("page_for: { min_ratio: 50 }").Story);
}
