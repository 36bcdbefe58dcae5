using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

/// <summary>Gates, subgroups, limits and intervals in the daemon.</summary>
public sealed class TradeTests
{
    private const string Settings = """
        silent_after: 1h, overrides: [{ series: '*.flow', only_while: { series: '{1}.on', above: 0.5 } }, { series: '*.on', page_for: { kinds: [silent] } },
        { series: bore, profile: quality, subgroup: 5, limits: { low: -9, high: 9 } }, { series: price, interval: 10s, limits: { high: 50 } }]
        """;

    [Fact]
    public async Task The_daemon_gives_the_events_of_a_replay_across_a_kill_and_shows_each_series_in_its_own_terms()
    {
        static bool IsStopped(int second) => second is >= 600 and < 900 or >= 1900;
        Reading[] readings =
        [
            .. Feed.Spread("pump.flow", seed: 1, (1500, 1), (500, 10)).Select((reading, second) => reading with { Value = IsStopped(second) ? -1000 : reading.Value })
                .Concat(Feed.Spread("pump.on", seed: 2, (2000, 0.01)).Select((reading, second) => reading with { Value = reading.Value + (IsStopped(second) ? 0 : 1) }))
                .Concat(Feed.Spread("bore", seed: 3, (2000, 1)).Select((reading, second) => reading with { Value = reading.Value + (second >= 700 ? 3 : 0) }))
                .Concat(Feed.Spread("price", seed: 4, (1205, 1)).Select((reading, second) => reading with { Value = second == 1204 ? 99 : reading.Value }))
                .OrderBy(reading => reading.Time),
        ];
        using var site = await Deployment.Create();
        site.Configure(Settings.ReplaceLineEndings(" "), checkpointEvery: "100ms");

        // The first instance ends within a stop and a subgroup, while a reading waits for its gate.
        site.Send(readings[..3209]);
        var first = site.Start();
        await first.WaitForReadings(3208);
        await first.WaitFor("a checkpoint", metrics => metrics.Sum("checkpoint_size_bytes") > 0 && metrics.Sum("checkpoint_age_seconds") == 0);
        first.Process.Kill();
        site.Send(readings[3209..]);
        var second = site.Start();
        var metrics = await second.WaitForReadings(readings.Length - 3208);

        var replayed = await Feed.Replay(readings, site.ConfigPath);
        Assert.Equal(replayed.Order(), site.Events().Order());
        Assert.Superset(new HashSet<string> { "pump.flow firing variance", "bore firing level", "price firing limit" }, site.Events().InShort().ToHashSet());
        Assert.Equal((1, 198, 3600), (metrics.Sum("series_stopped"), metrics.Sum("irregular_total"), metrics.Sum("silent_after_seconds")));
        Assert.Equal(3, metrics.Values("due_timestamp_seconds").Count);
        Assert.Contains("has been stopped since", await second.Get("/series?monitor=plant&series=pump.flow"));
        Assert.Contains("X-bar chart", await second.Get("/series?monitor=plant&series=bore"));
        Assert.Contains("is above the high limit", await second.Get("/series?monitor=plant&series=price"));
        await second.Process.WaitForLog("because only_while says that the machine was stopped");
    }
}
