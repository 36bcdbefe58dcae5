using System.Net;
using System.Net.Sockets;
using Microsoft.Data.Sqlite;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class FaultTests
{
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (600, 1), (200, 5));

    [Fact]
    public async Task Records_past_retention_are_counted_and_reported()
    {
        using var site = await Deployment.Create();
        site.Cluster.RequireEmbedded();
        site.Configure();
        await site.RunThrough(Pump[..100]);

        // The embedded broker keeps 5 MiB.
        string padding = new(' ', 10_000);
        site.Cluster.Produce(site.InputTopic, Pump[100..].Select(reading => new Input(reading.Series, reading.Json + padding)));
        int kept = site.Cluster.Read(site.InputTopic).Count;
        var daemon = site.Start();

        Assert.Equal(700 - kept, (await daemon.WaitForReadings(kept)).Sum("lost_records_total"));
        Assert.Contains($"offsets 100 to {799 - kept}", await daemon.Process.WaitForLog("were deleted by the broker"));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_topic_that_is_created_again_with_more_partitions_is_read_from_its_start(bool whileRunning)
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure(kafka: site.Cluster.KafkaSection(classic: true));
        site.Send(Pump[..600]);
        var daemon = site.Start();
        await daemon.WaitForReadings(600);
        await (whileRunning ? Task.CompletedTask : daemon.Stop());

        broker.DeleteTopic(site.InputTopic);
        await site.Cluster.CreateTopic("input", partitions: 2);
        using var producer = new Cluster(broker.Address);
        producer.Produce(site.InputTopic, [.. Pump[600..].Select(reading => reading.In(0)), .. Feed.Spread("fan", seed: 2, (50, 1)).Select(reading => reading.In(1))]);

        var metrics = await (whileRunning ? daemon.WaitForReadings(850) : site.Start().WaitForReadings(250));
        Assert.Equal(2, metrics.Sum("series"));
        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task A_silent_webhook_delays_no_other_sink_and_its_events_outlive_a_restart()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        using var site = await Deployment.Create();
        site.Configure(Feed.EveryChangePages, sinks: $"webhook: {{ url: 'http://{silent.LocalEndpoint}/secret-path', timeout: 200ms }}, outbox_limit: 2");
        site.Send(Feed.Restless("pump", seed: 1).Take(3000));

        var daemon = site.Start();
        var metrics = await daemon.WaitFor("every reading", metrics =>
            metrics.Sum("observations_total") == 3000 && metrics.Sum("sink_outbox_events", "sink=kafka") == 0 && metrics.Sum("sink_failures_total", "sink=webhook") > 0);
        Assert.Equal(0, await daemon.Stop());

        Assert.Equal(site.Events().Count - 2, metrics.Sum("sink_dropped_total", "sink=webhook"));
        Assert.Contains("The webhook sink has lost events", daemon.Log);
        Assert.DoesNotContain("secret-path", daemon.Log);
        await site.Start().WaitFor("the saved outbox", metrics => metrics.Sum("sink_outbox_events", "sink=webhook") == 2);
    }

    [Fact]
    public async Task An_event_file_that_cannot_be_written_holds_up_its_partition_and_misses_nothing()
    {
        using var site = await Deployment.Create();
        string path = site.Folder.PathOf("missing/events.jsonl");
        site.Configure(Feed.EveryChangePages, sinks: $"file: {{ path: '{path}' }}, outbox_limit: 1");
        Reading[] readings = [.. Feed.Restless("pump", seed: 1).Take(40_000)];
        site.Send(readings);

        var daemon = site.Start();
        await daemon.Process.WaitForLog("is waiting, and nothing is skipped");
        var held = await daemon.WaitFor("a lag", metrics => metrics.Sum("consumer_lag_records") > 30_000);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        await daemon.WaitForReadings(readings.Length);

        Assert.InRange(held.Sum("queue_depth_records"), 1, 20_000);
        Assert.Equal(await Feed.Replay(readings, site.ConfigPath), File.ReadLines(path));
    }

    [Fact]
    public async Task A_damaged_checkpoint_falls_back_to_the_one_before_and_repeats_no_event()
    {
        using var site = await Deployment.Create();
        site.Configure();
        await site.RunThrough(Pump[..500]);
        await site.RunThrough(Pump[500..]);
        using (var state = new SqliteConnection($"Data Source={site.StatePath};Pooling=false"))
        {
            state.Open();
            new SqliteCommand("UPDATE chunk SET content = x'00' WHERE number = 1 AND slot = (SELECT slot FROM manifest ORDER BY sequence DESC)", state).ExecuteNonQuery();
        }

        var daemon = site.Start();
        var metrics = await daemon.WaitForReadings(300);

        Assert.Equal((1, 300), (metrics.Sum("checkpoint_fallbacks_total"), metrics.Sum("observations_total")));
        Assert.Contains("Falling back to the one before", daemon.Log);
        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }
}
