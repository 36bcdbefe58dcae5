using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Detectors.Streaming;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

/// <summary>What the broker can do to the daemon's writes.</summary>
public sealed class OwnTopicTests
{
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (500, 1), (100, 5));

    [Fact]
    public async Task Every_producer_recovers_once_it_is_granted_the_right_to_write()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        string letters = await site.Cluster.CreateTopic("letters");
        site.Configure($"repartition_topic: {await site.Cluster.CreateTopic("gathered")}, dead_letter_topic: {letters}", store: "kafka", checkpointEvery: "100ms");
        site.Cluster.Produce(site.InputTopic, [new("pump", "early poison"), .. Pump.Select(reading => reading.Keyed)]);
        broker.Refuse(KafkaRequest.InitProducerId, ErrorCode.ClusterAuthorizationFailed, times: 10_000);

        var daemon = site.Start();
        await daemon.WaitUntilNotReady("could not be relayed");
        Assert.Contains($"lacks the Write right on the topic {site.StateTopic}", await daemon.Process.WaitForLog("could not be saved"));
        await daemon.Process.WaitForLog("as a dead letter");
        broker.StopRefusing(KafkaRequest.InitProducerId);
        await daemon.WaitForReadings(Pump.Length);
        site.Cluster.Produce(site.InputTopic, [new("pump", "late poison")]);

        await Wait.Until("the dead letter", () => site.Cluster.ReadLines(letters).Contains("late poison"), () => daemon.Log);
        var metrics = await daemon.WaitFor("the checkpoints", metrics => metrics.Values("checkpoint_size_bytes").Count == 2 && metrics.Sum("checkpoint_age_seconds") == 0);
        Assert.Equal(Pump.Length, metrics.Sum("observations_total"));
        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task Checkpoints_and_events_go_on_after_a_sequence_error()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure(store: "kafka", checkpointEvery: "100ms");
        site.Send(Pump);
        broker.Refuse(KafkaRequest.Produce, ErrorCode.OutOfOrderSequenceNumber, times: 3);

        var daemon = site.Start();
        await daemon.WaitForReadings(Pump.Length);

        var metrics = await daemon.WaitFor("a checkpoint", metrics => metrics.Sum("checkpoint_size_bytes") > 0 && metrics.Sum("checkpoint_age_seconds") == 0);
        Assert.NotEqual(0, metrics.Sum("checkpoint_failures_total"));
        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task Deleted_topics_come_back_as_they_should_be_and_every_partition_writes_to_them()
    {
        const int Partitions = 6;
        using var site = new Deployment(new Cluster());
        await site.Cluster.CreateTopic("input", Partitions);
        await site.Cluster.CreateTopic("events", Partitions);
        await site.Cluster.CreateTopic("state", Partitions, compacted: true);
        site.Configure(store: "kafka", checkpointEvery: "100ms");
        void Send(Range part) => site.Cluster.Produce(
            site.InputTopic, Enumerable.Range(0, Partitions).SelectMany(partition => Pump[part].Select(reading => (reading with { Series = $"pump-{partition}" }).In(partition))));
        Send(..400);
        var daemon = site.Start();
        await daemon.WaitForReadings(400 * Partitions);

        await site.Cluster.DeleteTopic(site.StateTopic);
        await site.Cluster.DeleteTopic(site.EventsTopic);
        Send(400..);
        await daemon.Process.WaitForLog("Every partition is saved again");
        await daemon.WaitForReadings(600 * Partitions);
        await daemon.WaitFor("the checkpoints", metrics => metrics.Sum("checkpoint_age_seconds") == 0);
        daemon.Process.Kill();

        var restarted = await site.Start().WaitFor("every series", metrics => metrics.Sum("series") == Partitions);
        Assert.Equal(0, restarted.Sum("observations_total"));
        Assert.Equal(Partitions, site.Events().InShort().Length);
        if (site.Cluster.Embedded is null)
        {
            using var admin = site.Cluster.Admin();
            var settings = await admin.DescribeConfigsAsync([new ConfigResource { Type = ResourceType.Topic, Name = site.StateTopic }]);
            Assert.Equal("compact", settings[0].Entries["cleanup.policy"].Value);
            Assert.DoesNotContain("does not show the settings", daemon.Log);
        }
    }

    [Fact]
    public async Task An_events_topic_that_was_created_again_and_has_grown_past_its_mark_is_read_back_whole()
    {
        using var site = await Deployment.Create();
        var (source, stop) = (new SourcePartition(site.InputTopic, 0), TestContext.Current.CancellationToken);
        KafkaSink NewSink() => new(new KafkaClients(site.Cluster.Address, site.Cluster.Group, new Dictionary<string, string>(), NullLogger.Instance), site.EventsTopic);
        AlertEvent[] events =
        [
            .. Enumerable.Range(0, 30).Select(i => new AlertEvent("plant", $"pump-{i}", new ChangeEvent
            {
                Status = EventStatus.Firing, Kind = ChangeKind.Flatline, Detector = DetectorKinds.None, OpenedIndex = i, ChangeIndex = i, DetectedIndex = i,
            }) { Source = source.At(i) }),
        ];
        using var before = NewSink();
        await before.DeliverAsync(events[..10], stop);
        var mark = before.End(source);
        Assert.Empty(before.IdsSince(mark, source, stop));

        await site.Cluster.DeleteTopic(site.EventsTopic);
        await site.Cluster.CreateTopic("events", partitions: 2);
        using var after = NewSink();
        await Wait.Until("the new topic to take the events", async () => (await after.DeliverAsync(events[10..], stop)).Failure is null);

        Assert.Equal(events[10..].Select(alert => alert.Id), after.IdsSince(mark, source, stop));
    }

    [Fact]
    public async Task An_events_topic_with_a_small_size_limit_gets_every_event()
    {
        BrokerKinds.RequireReal();
        using var site = new Deployment(new Cluster());
        await site.Cluster.CreateTopic("input");
        await site.Cluster.CreateTopic("events", settings: new() { ["max.message.bytes"] = "2000" });
        site.Configure(Feed.EveryChangePages);
        Reading[] readings = [.. Feed.Restless("pump", seed: 1).Take(40_000)];
        site.Send(readings);

        var metrics = await site.Start().WaitForReadings(readings.Length);

        Assert.NotEqual(0, metrics.Sum("sink_failures_total"));
        Assert.Equal((await Feed.Replay(readings, site.ConfigPath)).Order(), site.Events().Order());
    }
}
