using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Sinks.Fleet;
using static Monitor.Host.Tests.Monitors.TableRun;

namespace Monitor.Host.Tests.Monitors;

public sealed class SilenceTests
{
    private const string TenMinutes = "silent_after: 10m";

    [Theory]
    [InlineData("ab")]
    [InlineData("abcdefg")]
    public void A_silence_bears_the_time_at_which_it_fell_due_whoever_shares_the_partition(string all)
    {
        var run = new TableRun(TenMinutes).Feed(all, 0, 100).Feed(all[1..], 100, 130);
        Assert.Equal(SeriesState.Changed, run.Table.Find("a")!.Status.State);
        run.Feed(all, 130, 140);

        Assert.Equal(["a silent", "a returned"], run.Story);
        Assert.Equal([Start.AddMinutes(109), Start.AddMinutes(130)], run.Events.Select(alert => alert.Change.DetectedTime));
        Assert.Equal((Start.AddMinutes(99), run.Events[0].Incident), (run.Events[0].Change.ChangeTime, run.Events[1].Incident));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData("silent_after: 1h", "")]
    [InlineData("silent_after: 10m, page_for: { lasting: 1h }", "")]
    [InlineData("silent_after: 10m, page_for: { kinds: [variance] }", "Notice")]
    [InlineData("silent_after: 10m, page_for: { directions: [up] }", "Firing")]
    [InlineData("silent_after: 10m, overrides: [{ series: a, silent_after: never }]", "")]
    [InlineData("overrides: [{ series: a, silent_after: auto }]", "Firing")]
    [InlineData("silent_after: 10m, accept_after: 20m", "Firing Resolved")]
    public void The_settings_decide_what_a_silence_raises(string settings, string expected) =>
        Assert.Equal(expected, string.Join(' ', Stopped(settings).Events.Select(alert => alert.Change.Status)));

    [Fact]
    public void After_a_night_only_the_series_that_does_not_follow_pages()
    {
        var run = new TableRun(TenMinutes).Feed("abcd", 0, 100).Feed("a", Day, Day + 5).Feed("abc", Day + 5, Day + 30);

        Assert.Equal(["d silent"], run.Story);
    }

    [Fact]
    public void Under_auto_a_gap_that_was_shown_is_no_silence_until_it_has_faded()
    {
        var run = new TableRun("silent_after: auto");
        int Pages() => run.Story.Count(told => told == "a silent");
        void Hours(string names, int from, int to) => Enumerable.Range(from, to - from).ToList().ForEach(hour => run.Feed(names, 60 * hour, (60 * hour) + 1));
        for (int day = 0; day < 21; day++)
        {
            Hours("ab", 24 * day, (24 * day) + (day < 2 ? 24 : day % 7 < 5 ? 8 : 0));
            Hours("b", (24 * day) + (day < 2 ? 24 : day % 7 < 5 ? 8 : 0), 24 * (day + 1));
        }

        Assert.Equal(1, Pages());

        Hours("ab", 24 * 21, 24 * 300);
        Hours("b", 24 * 300, 24 * 302);

        Assert.Equal(2, Pages());
    }

    [Fact]
    public void Under_auto_a_series_that_has_hardly_reported_is_not_missed() =>
        Assert.Empty(new TableRun("silent_after: auto").Feed("ab", 0, 10).Feed("b", 10, 200).Story);

    [Fact]
    public void The_default_never_accepts_it_and_forgetting_ends_it()
    {
        var run = Stopped(TenMinutes);
        Enumerable.Range(1, 24 * 80).ToList().ForEach(hour => run.Observe("b", Start.AddHours(hour + 3)));
        Assert.DoesNotContain(run.Events, alert => alert is { Series: "a", Change.Status: EventStatus.Resolved });

        Enumerable.Range(24 * 80, 24 * 50).ToList().ForEach(hour => run.Observe("b", Start.AddHours(hour + 4)));
        Assert.Equal(["a silent", "a expired"], run.Story.Where(told => told[0] == 'a'));
    }

    [Fact]
    public void Wrong_clocks_neither_page_nor_hide_a_silence()
    {
        var run = new TableRun(TenMinutes);
        for (int minute = 0; minute < 200; minute++)
        {
            run.Feed(minute < 150 ? "abc" : "bc", minute, minute + 1);
            run.Observe("behind", Start.AddMinutes(minute - 60));
            run.Feed("b", minute, minute + 1);
            run.Observe("c", minute % 40 == 20 ? Start.AddYears(70) : Start.AddMinutes(minute));
        }

        Assert.Equal(["a silent"], run.Story.Where(told => told.EndsWith("silent", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData(10, false)]
    [InlineData(10, true)]
    [InlineData(-55, false)]
    public void Many_readings_with_one_absurd_time_neither_hide_a_silence_nor_forget_a_series(int years, bool restarts)
    {
        const string Others = "bcdefghijklmnopqrstuvwxyzABCDEFGH";
        var run = new TableRun("silent_after: 10m, forget_after: 1d").Feed("a" + Others, 0, 100).Feed(Others, 100, 102);
        foreach (char name in Others)
        {
            (restarts ? run.Reopen() : run).Observe($"{name}", Start.AddYears(years));
        }

        run.Feed(Others, 102, 400);

        Assert.Equal(["a silent"], run.Story.Where(told => told[0] == 'a' || told.EndsWith("silent", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("accept", "a accepted")]
    [InlineData("reset", "a expired")]
    [InlineData("mute", "a excluded")]
    public void An_action_ends_it(string action, string ending) =>
        Assert.Equal(["a silent", ending], Stopped(TenMinutes).Take(Enum.Parse<ActionKind>(action, ignoreCase: true), "a").Reopen().Feed("b", 150, 300).Story);

    [Fact]
    public void It_pages_again_after_a_mute_as_another_incident()
    {
        var run = Stopped(TenMinutes).Take(ActionKind.Mute, "a").Take(ActionKind.Unmute, "a").Feed("b", 150, 170);

        Assert.Equal(["a silent", "a excluded", "a silent"], run.Story);
        Assert.Distinct(run.Events.Select(alert => alert.Id));
    }

    [Fact]
    public void A_maintenance_window_ends_it_and_holds_it_back()
    {
        var run = Stopped("silent_after: 10m, maintenance: [{ from: 2025-01-06 03:00, to: 2025-01-06 04:00, series: a }]").Feed("b", 150, 300);

        Assert.Equal(["a silent", "a excluded", "a silent"], run.Story);
        Assert.Equal([Start.AddHours(3), Start.AddHours(4).AddMinutes(10)], run.Events.Skip(1).Select(alert => alert.Change.DetectedTime));
    }

    [Fact]
    public void A_series_that_rests_within_a_window_has_time_to_start_up_after_it() => Assert.Empty(
        new TableRun("silent_after: 10m, maintenance: [{ from: 2025-01-06 01:40, to: 2025-01-06 04:00 }]").Feed("ab", 0, 100).Feed("b", 100, 245).Feed("ab", 245, 260).Story);

    [Theory]
    [InlineData(TenMinutes, "a silent")]
    [InlineData("", "a silent, a excluded")]
    [InlineData("silent_after: 2h", "a silent, a excluded, a silent")]
    [InlineData("silent_after: 10m, page_for: { kinds: [variance] }", "a silent, a excluded")]
    public void A_reload_ends_it_if_the_new_rules_do_not_allow_it(string settings, string expected) =>
        Assert.Equal(expected, string.Join(", ", Stopped(TenMinutes).Reopen(settings).Feed("b", 150, 300).Story));

    [Fact]
    public void A_reload_that_adds_the_rule_finds_a_series_that_had_stopped() => Assert.Equal(["a silent"], Stopped("").Reopen(TenMinutes).Feed("b", 150, 170).Story);

    [Theory]
    [InlineData("silent_after: auto")]
    [InlineData("silent_after: 3m, accept_after: 15m, maintenance: [{ days: [mon], from: '02:00', to: '02:30' }]")]
    public void A_restart_at_any_point_changes_no_event(string settings)
    {
        string[] Run(bool restarts)
        {
            var (run, random) = (new TableRun(settings), new Random(2));
            for (int minute = 0; minute < 900; minute += random.Next(30) == 0 ? 9 : 1)
            {
                run.Feed(string.Concat("abcd".Where((_, i) => minute % (70 + (90 * i)) < 50 + (60 * i))), minute, minute + 1);
                _ = restarts ? run.Reopen() : run;
            }

            return [.. run.Events.Select(alert => $"{alert}")];
        }

        Assert.InRange(Run(restarts: false).Length, 4, 1000);
        Assert.Equal(Run(restarts: false), Run(restarts: true));
    }

    [Fact]
    public void A_bad_value_names_the_choices() =>
        Assert.Contains("never, auto or a duration", Assert.Throws<UsageException>(() => new TableRun("silent_after: 5")).Message, StringComparison.Ordinal);

    private static TableRun Stopped(string settings) => new TableRun(settings).Feed("ab", 0, 100).Feed("b", 100, 150);
}
