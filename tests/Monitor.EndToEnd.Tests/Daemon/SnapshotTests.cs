using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.State;
using Monitor.Sinks.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

/// <summary>Starting from <c>learn</c>, and moving with <c>backup</c>.</summary>
public sealed class SnapshotTests
{
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (1000, 1), (150, 10), (850, 1), (400, 50), (900, 1));

    [Fact]
    public async Task History_pages_nobody_but_trouble_that_lasts_at_its_end_does_once_across_a_kill()
    {
        using var site = await Deployment.Create();
        string snapshot = await Learn(site, Pump[..2200]);
        site.Configure($"snapshot: '{snapshot}'");
        site.Send(Pump[1800..2300]);
        var first = site.Start();

        var metrics = await first.WaitForReadings(100);
        Assert.Equal((400, 1, 1), (metrics.Sum("snapshot_skipped_total"), metrics.Sum("snapshot_series"), metrics.Sum("snapshot_series_met")));
        await first.WaitFor("the incident", metrics => metrics.Sum("incident_open") == 1);
        first.Process.Kill();
        site.Send(Pump[2300..]);
        var second = site.Start();
        await second.WaitForReadings(1100);

        Assert.Equal(["pump firing variance", "pump resolved variance returned"], site.Events().InShort());
        await second.Process.WaitForLog("has met 1 of the 1 series of its snapshot");
    }

    [Fact]
    public async Task Names_that_do_not_match_are_shown_and_a_missing_snapshot_stops_the_start()
    {
        using var site = await Deployment.Create();
        string snapshot = await Learn(site, Pump[..100]);
        site.Configure($"snapshot: '{snapshot}'");
        site.Send(Feed.Spread("plant.pump", seed: 1, (10, 1)));

        Assert.Contains("such as 'pump', and the input has names such as 'plant.pump'", await site.Start().Process.WaitForLog("has started from its snapshot"));

        File.Delete(snapshot);
        Assert.Equal(2, await site.Start().Process.WaitForExit());
    }

    [Fact]
    public async Task A_backup_moves_histories_open_incidents_and_mutes_to_another_store_without_a_second_page()
    {
        using var old = await Deployment.Create(partitions: 3);
        using var next = await Deployment.Create(partitions: 2);
        var fan = Feed.Spread("fan", seed: 2, (3300, 1));
        string snapshot = next.Folder.PathOf("plant.snapshot");
        old.Configure();
        old.Send([.. Pump[..2200], .. fan[..2200]]);
        var before = old.Start();
        await before.WaitForReadings(4400);
        await before.WaitUntilReady();
        await before.Ctl("mute", "fan", "--for", "10s");

        Assert.Equal(HttpStatusCode.NotFound, await before.StatusOf("/api/v1/backup?monitor=plan"));
        Assert.Equal(2, await Backup(before, snapshot));
        next.Configure($"snapshot: '{snapshot}'", store: "kafka");
        next.Send([.. Pump[2100..2210], .. fan[2100..2210]]);
        var after = next.Start();
        await after.WaitFor("the open incident", metrics => metrics.Sum("incident_open") == 1);
        Assert.Empty(next.Events().InShort());
        await after.Process.WaitForLog("The mute ran out");
        next.Send(Pump[2210..]);
        await after.WaitForReadings(1110);

        static string? Incident(string line) => (string?)JsonNode.Parse(line)!["incident"];
        Assert.Equal(["pump resolved variance returned"], next.Events().InShort());
        Assert.Equal(Incident(old.Events()[^1]), Incident(next.Events()[^1]));
    }

    [Fact]
    public async Task A_backup_holds_the_series_of_every_instance_and_is_refused_while_one_is_out_of_reach()
    {
        using var site = await Deployment.Create(partitions: 2);
        await site.Cluster.CreateTopic("state-actions");
        string snapshot = site.Folder.PathOf("plant.snapshot");
        site.Configure(store: "kafka");
        site.Cluster.Produce(site.InputTopic, Pump[..100].SelectMany(reading => new[] { reading.In(0), (reading with { Series = "fan" }).In(1) }));
        var first = site.Start();
        await first.WaitForReadings(200);
        var second = site.Start();
        await second.Process.WaitForLog("1 series restored");

        Assert.Equal(2, await Backup(first, snapshot));

        byte[] whole = await File.ReadAllBytesAsync(snapshot, TestContext.Current.CancellationToken);
        site.Cluster.Embedded?.GoDown();
        second.Process.Kill();
        using var refused = await StartBackup(first, snapshot);
        Assert.Equal((1, true), (await refused.WaitForExit(), refused.Log.Contains("No instance in reach has", StringComparison.Ordinal)));
        Assert.Equal(whole, await File.ReadAllBytesAsync(snapshot, TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_backup_needs_the_token()
    {
        using var site = await Deployment.Create();
        string snapshot = site.Folder.PathOf("plant.snapshot");
        site.Configure();
        site.Folder.Write("sigmawatch.yaml", (await File.ReadAllTextAsync(site.ConfigPath, TestContext.Current.CancellationToken)).Replace("http: {", "http: { token: secret,"));
        site.Send(Pump[..10]);
        var daemon = site.Start();
        await daemon.WaitForReadings(10);
        string[] command = [Path.Combine(AppContext.BaseDirectory, "sigmawatch"), "backup", "--url", (await daemon.Address()).AbsoluteUri, "--monitor", "plant", "--output", snapshot];

        using var without = new ChildProcess("env", ["SIGMAWATCH_TOKEN=", .. command]);
        Assert.Equal((1, true, false), (await without.WaitForExit(), without.Log.Contains("SIGMAWATCH_TOKEN", StringComparison.Ordinal), File.Exists(snapshot)));
        Assert.Equal(HttpStatusCode.Unauthorized, await daemon.StatusOf("/api/v1/backup?monitor=plant&share"));

        await Wait.Until("a backup with the token", async () =>
        {
            using var with = new ChildProcess("env", ["SIGMAWATCH_TOKEN=secret", .. command]);
            return await with.WaitForExit() == 0;
        });
        Assert.True(File.Exists(snapshot));
    }

    // Follows the steps in docs/state.md. No newer release exists, so its checkpoint is this one's with a higher number.
    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public async Task After_an_upgrade_the_old_release_refuses_the_new_state_and_goes_on_from_its_backup_in_an_empty_store(string kind)
    {
        using var site = await Deployment.Create();
        string snapshot = site.Folder.PathOf("before-upgrade.snapshot");
        site.Configure(store: kind);
        site.Send(Pump[..1900]);
        var old = site.Start();
        await old.WaitForReadings(1900);
        await old.WaitUntilReady();
        await Backup(old, snapshot);
        await old.Stop();
        var clients = new KafkaClients(site.Cluster.Address, site.Cluster.Group, new Dictionary<string, string>(), NullLogger.Instance);
        using (IStateStore store = kind == "kafka" ? new KafkaStore(clients, site.StateTopic) : new SqliteStore(site.StatePath))
        using (var slot = store.BeginWrite(new(site.InputTopic, 0), 0))
        {
            slot.Commit(new Manifest(Manifest.CurrentFormat + 1, Stamp: 0).ToBytes());
        }

        site.Send(Pump[1900..]);
        var refusing = site.Start();
        Assert.Equal((1, true), (await refusing.Process.WaitForExit(), refusing.Log.Contains("It is left untouched", StringComparison.Ordinal)));

        await site.Cluster.CreateTopic("state-back", compacted: true);
        site.Configure($"snapshot: '{snapshot}'", store: kind);
        site.Folder.Write("sigmawatch.yaml", Regex.Replace(await File.ReadAllTextAsync(site.ConfigPath, TestContext.Current.CancellationToken), @"state\.db|-state\b", "$0-back"));
        await site.Start().WaitForReadings(Pump.Length - 1900);

        Assert.Equal(await Feed.Replay(Pump, site.Folder.Write("cold.yaml", "monitors: [{ name: plant, topic: t }]")), site.Events());
    }

    private static async Task<ChildProcess> StartBackup(Instance daemon, string path) =>
        ChildProcess.Sigmawatch("backup", "--url", (await daemon.Address()).AbsoluteUri, "--monitor", "plant", "--output", path, "--format", "jsonl");

    // Returns how many series it holds.
    private static async Task<int> Backup(Instance daemon, string path)
    {
        // A daemon that has only just started has yet to count the partitions.
        await Wait.Until("a whole view", async () => await daemon.StatusOf("/api/v1/backup?monitor=plant") == HttpStatusCode.OK, () => daemon.Log);
        using var backup = await StartBackup(daemon, path);
        Assert.True(await backup.WaitForExit() == 0, backup.Log);
        return (int)JsonNode.Parse(backup.Output.Single())!["series"]!;
    }

    private static async Task<string> Learn(Deployment site, Reading[] history)
    {
        string export = site.Folder.Write("export.jsonl", string.Join('\n', history.Select(reading => reading.Json))), snapshot = site.Folder.PathOf("plant.snapshot");
        using var learn = ChildProcess.Sigmawatch("learn", export, "--output", snapshot);
        Assert.True(await learn.WaitForExit() == 0, learn.Log);
        return snapshot;
    }
}
