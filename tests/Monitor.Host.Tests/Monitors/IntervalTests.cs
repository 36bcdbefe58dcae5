namespace Monitor.Host.Tests.Monitors;

/// <summary>Intervals that the partition's time closes, and <c>aggregate: extreme</c>.</summary>
public sealed class IntervalTests
{
    [Fact]
    public void The_other_series_close_the_last_interval_of_one_that_has_stopped_also_after_a_restart()
    {
        var run = new TableRun("interval: 10m").Record(0, ("a", 100)).Record(11, ("a", 61)).Feed("b", 12, 25).Reopen();
        Assert.Equal([100], run.Analysed("a"));

        Assert.Equal([100, 61], run.Feed("b", 25, 27).Analysed("a"));
    }

    [Fact]
    public void A_tick_that_is_a_little_late_still_counts_in_its_interval()
    {
        var run = new TableRun("interval: 10m").Record(1, ("a", 1)).Feed("b", 2, 14).Record(9, ("a", 2)).Feed("b", 14, 40);

        Assert.Equal([2], run.Analysed("a"));
    }

    [Fact]
    public void A_tick_whose_interval_was_closed_counts_in_the_next()
    {
        var run = new TableRun("interval: 10m").Record(1, ("a", 1)).Feed("b", 2, 20).Record(9, ("a", 2)).Reopen().Feed("b", 20, 100);

        Assert.Equal([1, 2], run.Analysed("a"));
    }

    [Theory]
    [InlineData(1000, 1000)]
    [InlineData(1, 300)]
    [InlineData(25, 0)]
    public void A_series_that_runs_behind_the_others_loses_nothing(int chunk, int behind)
    {
        var run = new TableRun("interval: 10m");
        for (int first = 0; first < 1000; first += chunk)
        {
            run.Feed("bc", first + behind, first + behind + chunk);
            for (int minute = first; minute < first + chunk; minute++)
            {
                run.Record(minute, ("a", minute));
            }
        }

        // A series that comes in chunks has to show its delay once.
        Assert.Equal(Enumerable.Range(3, 96).Select(interval => (10.0 * interval) + 9), run.Analysed("a").Skip(3));
    }

    [Fact]
    public void An_extreme_is_the_tick_furthest_from_the_close_before()
    {
        var run = new TableRun("interval: 3m, aggregate: extreme");
        foreach (var (minute, tick) in new[] { 100, 101, 100, 102, 80, 99, 100, 97, 104, 0 }.Index())
        {
            run.Record(minute, ("a", tick)).Reopen();
        }

        Assert.Equal([101, 80, 104], run.Analysed("a"));
    }
}
