using CsCheck;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Monitors.Quality;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Fleet;
using Monitor.Tests;

namespace Monitor.Host.Tests.Monitors;

/// <summary><c>profile: quality</c>, <c>subgroup</c> and <c>limits</c>.</summary>
public sealed class QualityTests
{
    private const string Line = "profile: quality, subgroup: time";

    private readonly Random random = new(1);
    private int hour;

    [Fact]
    public void Contrasts_hold_the_spread_within_subgroups_of_any_size() => Gen.Int[-1000, 1000].Array[1, 8].Array[1, 10].ForAll(100, subgroups =>
    {
        var run = new TableRun(Line);
        foreach (var (minute, parts) in subgroups.Index())
        {
            run.Record(minute, [.. parts.Select(part => ("g", 1e6 + part))]);
        }

        double squares = subgroups.Sum(parts => parts.Length * parts.Select(part => (double)part).PopulationVariance());
        Assert.Equal(subgroups.Sum(parts => parts.Length - 1), run.Analysed("g").Count);
        Assert.Equal(squares, run.Analysed("g").Sum(contrast => contrast * contrast), 0.01);
        Assert.Equal(subgroups.SkipLast(1).Count(parts => parts.Length == 1), run.Table.Notes[ReadingNote.Alone]);
    });

    [Fact]
    public void A_wider_spread_pages_every_time_and_not_as_a_shift_although_batches_differ()
    {
        var run = Make(new TableRun(Line), 200, batches: 3);
        for (int fault = 0; fault < 4; fault++)
        {
            Make(Make(run, 20, deviation: 4, batches: 3), 200, batches: 3);
        }

        Assert.Equal((4, 0), (run.Story.Count(line => line == "g variance"), run.Story.Count(line => line == "g level")));
    }

    [Theory]
    [InlineData(Line)]
    [InlineData("profile: quality, subgroup: 5")]
    public void A_shift_pages_without_waiting_for_the_next_subgroup_and_ends_when_the_level_is_back(string settings)
    {
        var run = Make(Make(new TableRun(settings), 100), 1, level: 8);
        Assert.Equal(["g level"], run.Story);
        Assert.Equal((ChangeDirection.Up, SeriesState.Changed), (run.Events[0].Change.Direction, run.Table.Find("g")!.Status.State));

        Make(Make(run, 30, level: 8), 20);

        Assert.Equal(["g level", "g returned"], run.Story);
    }

    [Fact]
    public void An_accepted_level_is_normal_and_a_mute_only_puts_a_page_off()
    {
        var run = Make(Make(new TableRun(Line), 100), 10, level: 4).Take(ActionKind.Mute, "g");
        Make(Make(run, 30, level: 4).Take(ActionKind.Unmute, "g"), 10, level: 4).Take(ActionKind.Accept, "g");
        Make(run, 100, level: 4);

        Assert.Equal(["g level", "g excluded", "g level", "g accepted"], run.Story);
    }

    [Fact]
    public void A_shift_of_daily_subgroups_is_accepted_after_half_a_year()
    {
        var run = Make(Make(new TableRun($"{Line}, false_alarm_every: 1000000"), 100, hoursApart: 24), 175, level: 4, hoursApart: 24);
        Assert.Equal(["g level"], run.Story);

        Assert.Equal(["g level", "g accepted"], Make(run, 15, level: 4, hoursApart: 24).Story);
    }

    [Theory]
    [InlineData("ratio, blockwise, sequential, memory")]
    [InlineData("ratio, memory")]
    public void A_trend_within_subgroups_is_no_shift_of_their_level(string detectors)
    {
        var run = Make(new TableRun($"{Line}, detectors: [{detectors}]"), 200);
        for (int subgroup = 0; subgroup < 100; subgroup++)
        {
            run.Record(60 * hour++, [.. Enumerable.Range(-2, 5).Select(part => ("g", Normal.Sample(random, 0.6 * part, 1)))]);
        }

        Assert.DoesNotContain(run.Events, alert => alert.Change.Kind == ChangeKind.Level);
    }

    [Fact]
    public void A_shift_is_one_notice_where_levels_do_not_page()
    {
        var run = Make(Make(new TableRun("subgroup: time"), 100), 100, level: 4);

        Assert.Equal([(EventStatus.Notice, ChangeKind.Level)], run.Events.Select(alert => (alert.Change.Status, alert.Change.Kind)));
    }

    [Fact]
    public void A_shift_waits_for_as_long_as_it_must_last()
    {
        var run = Make(Make(Make(new TableRun($"{Line}, page_for: {{ lasting: 12h }}"), 100), 3, level: 4), 30);
        Assert.Empty(run.Story);

        Assert.Equal(["g level"], Make(run, 14, level: 4).Story);
    }

    [Fact]
    public void One_wild_part_in_the_warm_up_hides_no_later_shift()
    {
        var run = Make(new TableRun(Line), 5).Record(60 * (hour - 1), ("g", 9999));

        Assert.Equal(["g level"], Make(Make(run, 60), 10, level: 4).Story);
    }

    [Fact]
    public void Batches_that_last_for_hours_seldom_pass_for_a_shift()
    {
        var run = new TableRun(Line);
        for (double batch = 0; hour < 3000; batch = (0.7 * batch) + Normal.Sample(random, 0, 1))
        {
            Make(run, 1, level: batch);
        }

        Assert.InRange(run.Story.Count(line => line == "g level"), 0, 1);
    }

    [Fact]
    public void A_part_outside_its_limits_pages_at_once_and_once()
    {
        var run = new TableRun("limits: { low: -8, high: 8 }").Record(0, ("a", 8)).Record(1, ("a", 8.5)).Record(2, ("a", 0)).Record(3, ("a", 9));
        run.Feed("a", 4, 3 + LimitWatch.ValuesToReturn);
        Assert.Equal("a: at 2025-01-06 00:01:00 UTC, 8.5 is above the high limit of 8.", Assert.Single(run.Events).Summary);

        run.Feed("a", 30, 31).Record(31, ("a", -9)).Record(32, ("a", 9));

        Assert.Equal(["a limit", "a returned", "a limit", "a superseded", "a limit"], run.Story);
        Assert.Equal(3, run.Events[1].Change.Length);
    }

    [Fact]
    public void A_breach_obeys_actions_and_new_limits()
    {
        var run = new TableRun("limits: { high: 8 }").Record(0, ("a", 9)).Take(ActionKind.Mute, "a").Record(1, ("a", 9)).Take(ActionKind.Unmute, "a");
        run.Record(2, ("a", 9)).Take(ActionKind.Accept, "a").Record(3, ("a", 9)).Feed("a", 4, 40).Record(40, ("a", 9)).Reopen("limits: none");

        Assert.Equal(["a limit", "a excluded", "a limit", "a accepted", "a limit", "a excluded"], run.Story);
    }

    [Fact]
    public void A_restart_after_any_subgroup_changes_no_event()
    {
        const string Settings = $"{Line}, limits: {{ high: 7 }}";
        (double Level, double Deviation)[] plan = [.. new[] { (60, 0, 1), (15, 4, 1), (25, 0, 1), (15, 0, 5), (30, 0, 1) }.SelectMany(part => Enumerable.Repeat(((double)part.Item2, (double)part.Item3), part.Item1))];
        var (plain, restarted) = (new TableRun(Settings), new TableRun(Settings));
        foreach (var (place, (level, deviation)) in plan.Index())
        {
            foreach (double part in Normal.Samples(random, level, deviation).Take(random.Next(3, 6)).ToList())
            {
                plain.Record(60 * place, ("g", part));
                restarted.Record(60 * place, ("g", part)).Reopen();
            }
        }

        Assert.Superset(new HashSet<string> { "g level", "g variance", "g limit", "g returned" }, plain.Story.ToHashSet());
        Assert.Equal(plain.Events, restarted.Events);
    }

    [Theory]
    [InlineData("profile: quality", true)]
    [InlineData("overrides: [{ series: a, profile: quality }]", true)]
    [InlineData("profile: quality, forget_after: 90d", false)]
    [InlineData("profile: process", false)]
    public void A_part_that_comes_back_after_months_is_remembered(string settings, bool isKept)
    {
        var run = new TableRun(settings).Feed("a", 0, 20);
        for (int day = 1; day < 400; day++)
        {
            run.Feed("b", day * TableRun.Day, (day * TableRun.Day) + 5);
        }

        Assert.Equal(isKept, run.Table.Find("a") is not null);
    }

    [Fact]
    public void The_profile_gives_defaults_and_leaves_written_settings_alone()
    {
        var quality = new TableRun("profile: quality, overrides: [{ series: p, profile: process }]").Table.Monitor;
        var written = new TableRun("detectors: [memory], page_for: { kinds: [variance] }, overrides: [{ series: q, profile: quality }]").Table.Monitor.For("q").Detection;

        Assert.Equal((false, true), (quality.Detection.Detectors.HasFlag(DetectorKinds.Memory), quality.Detection.Paging.Kinds.Contains(ChangeKind.Level)));
        Assert.Equal((true, false), (quality.For("p").Detection.Detectors.HasFlag(DetectorKinds.Memory), quality.For("p").Detection.Paging.Kinds.Contains(ChangeKind.Level)));
        Assert.Equal((DetectorKinds.Memory, ChangeKind.Variance), (written.Detectors, Assert.Single(written.Paging.Kinds)));
    }

    [Theory]
    [InlineData("subgroup: 1", "between 2 and")]
    [InlineData("subgroup: hour", "or time")]
    [InlineData("subgroup: time, interval: 1m", "one part")]
    [InlineData("limits: { low: 2, high: 1 }", "must be less")]
    [InlineData("limits: { upper: 2 }", "unknown key")]
    public void Settings_that_cannot_work_are_refused(string settings, string cause) => Assert.Contains(cause, Assert.Throws<UsageException>(() => new TableRun(settings)).Message);

    [Fact]
    public void Capability_follows_its_definition()
    {
        var capability = new Capability(new ControlChart([new(0, null, 5, 9, 4), new(4, null, 5, 11, 4)]) { Low = -2, High = 28 });

        Assert.Equal((2.5, 2.0), (capability.Cp, capability.Cpk));
        Assert.Equal(12 / (3 * Math.Sqrt(42.0 / 9)), capability.Ppk!.Value, 1e-12);
        Assert.Equal(0.9400, ControlPlots.C4(5), 1e-4);
    }

    [Fact]
    public async Task Inspect_notices_subgroups_and_kinds_of_part_and_the_report_draws_the_charts()
    {
        using var folder = new ScratchFolder();
        string Row(int part) => FormattableString.Invariant($"{TableRun.Start.AddHours(part / 5):s},{4711 + (part / 200 % 3)},{Normal.Sample(random, 20 + (part / 200 % 3), 0.01)}\n");
        string file = folder.Write("a.csv", "time,part_no,value\n" + string.Concat(Enumerable.Range(0, 3000).Select(Row)));

        string advice = (await CommandRun.Run("inspect", file)).Output;
        await CommandRun.Run("replay", file, "--series", "part_no", "--subgroup", "time", "--limits-low", "19", "--limits-high", "23", "--report", folder.PathOf("a.html"));

        Assert.All(["--profile quality --subgroup time", "--series 'part_no'"], flags => Assert.Contains(flags, advice));
        Assert.All(["X-bar chart", "S chart", "<dt>Cp</dt>", "<dt>Cpk</dt>", "Subgroups shown</dt><dd>200"], text => Assert.Contains(text, File.ReadAllText(folder.PathOf("a.html"))));
    }

    [Fact]
    public async Task Inspect_notices_a_column_that_numbers_the_subgroups()
    {
        using var folder = new ScratchFolder();
        string file = folder.Write("a.csv", "bore,sample\n" + string.Concat(Enumerable.Range(0, 100).Select(part => FormattableString.Invariant($"{random.NextDouble()},{1 + (part / 4)}\n"))));

        Assert.Contains("--subgroup 4", (await CommandRun.Run("inspect", file)).Output);
    }

    [Theory]
    [InlineData(3600, 0, "time")]
    [InlineData(3600, 20, "5")]
    [InlineData(60, 0, null)]
    [InlineData(3000, 600, null)]
    public void Only_times_with_a_real_pause_show_subgroups(int between, int within, string? subgroup) =>
        Assert.Equal(subgroup, SubgroupSigns.In([.. Enumerable.Range(0, 100).Select(part => TimeSpan.TicksPerSecond * ((part / 5 * between) + (part % 5 * within)))]));

    [Fact]
    public void Dimensions_with_changeovers_are_no_prices() =>
        Assert.Null(Advice.For([.. Enumerable.Range(0, 1000).Select(part => Normal.Sample(random, 20 + (part / 200), 0.01))]));

    /// <summary>Five parts an hour.</summary>
    private TableRun Make(TableRun run, int subgroups, double level = 0, double deviation = 1, double batches = 0, int hoursApart = 1)
    {
        for (int left = subgroups; left > 0; left--, hour += hoursApart)
        {
            double mean = Normal.Sample(random, level, batches);
            run.Record(60 * hour, [.. Enumerable.Range(0, 5).Select(_ => ("g", Normal.Sample(random, mean, deviation)))]);
        }

        return run;
    }
}
