using System.Net;
using System.Net.Sockets;
using Confluent.Kafka;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

/// <summary>Whatever keeps the daemon from reading shows in its log, its readiness and its metrics.</summary>
public sealed class BlindnessTests
{
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (600, 1), (200, 5));

    [Fact]
    public async Task One_unreachable_leader_is_named_and_a_quiet_partition_is_not()
    {
        using var site = await TwoLeaders();
        var daemon = site.Start();
        await daemon.WaitForReadings(200);

        site.Cluster.Embedded!.GoDown(broker: 2);
        await daemon.WaitUntilNotReady("partition 1 cannot be read: its leader does not answer");
        site.Cluster.Embedded.ComeUp(broker: 2);
        await daemon.WaitUntilReady();

        await daemon.Process.WaitForLog($"Can read {site.InputTopic} [1] again");
        Assert.Contains($"{site.InputTopic} [1]:", Assert.Single(daemon.Process.Errors, line => line.Contains("Cannot read")));
    }

    [Fact]
    public async Task A_dead_leader_of_the_state_topic_is_named_and_detection_goes_on()
    {
        Assert.SkipWhen(Cluster.RealAddress is not null, "This test stops a broker, which it does only to an embedded one.");
        using var site = await Deployment.Create(brokers: 2);
        var broker = site.Cluster.Embedded!;
        broker.SetLeader(site.InputTopic, 0, broker: 1);
        broker.SetLeader(site.EventsTopic, 0, broker: 1);
        broker.SetLeader(site.EventsTopic, 1, broker: 1);
        broker.SetLeader(site.StateTopic, 0, broker: 2);
        broker.SetCoordinator(site.Cluster.Group, broker: 1);
        site.Configure(store: "kafka", checkpointEvery: "100ms");
        site.Send(Pump[..100]);
        var daemon = site.Start();
        await daemon.WaitForReadings(100);
        await daemon.WaitFor("the checkpoint", metrics => metrics.Sum("checkpoint_age_seconds") == 0);

        broker.GoDown(broker: 2);
        site.Send(Pump[100..200]);
        await daemon.WaitUntilNotReady("partition 0 cannot be saved");
        site.Send(Pump[200..]);
        await daemon.WaitForReadings(Pump.Length);
        Assert.Equal(["pump firing variance"], site.Events().InShort());

        broker.ComeUp(broker: 2);
        await daemon.WaitUntilReady();
        await daemon.WaitFor("the checkpoint", metrics => metrics.Sum("checkpoint_age_seconds") == 0);
    }

    [Fact]
    public async Task A_partition_that_cannot_be_opened_holds_up_neither_the_others_nor_a_stop()
    {
        using var site = await TwoLeaders();
        site.Cluster.Embedded!.GoDown(broker: 2);

        var daemon = site.Start();

        await daemon.WaitForReadings(100);
        await daemon.WaitUntilNotReady("partition 1 cannot be read");
        Assert.Equal(0, await daemon.Stop());
    }

    [Fact]
    public async Task A_wrong_advertised_listener_is_named_and_never_counts_as_connected()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        using var closed = new Socket(SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        broker.Advertise("127.0.0.1", ((IPEndPoint)closed.LocalEndPoint!).Port);
        site.Configure();

        var daemon = site.Start();

        Assert.Contains("advertised.listeners", await daemon.Process.WaitForLog("cannot be reached ("));
        await daemon.WaitUntilNotReady("not connected");
        Assert.DoesNotContain("Connected", daemon.Log);
    }

    [Fact]
    public async Task A_right_withdrawn_from_the_topic_or_the_group_is_named_until_it_is_back()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure(kafka: site.Cluster.KafkaSection(classic: true));
        var daemon = site.Start();
        await daemon.WaitUntilReady();

        broker.Refuse(KafkaRequest.Fetch, ErrorCode.TopicAuthorizationFailed, times: 10_000);
        await daemon.WaitUntilNotReady($"lacks a right on the topic {site.InputTopic}");
        broker.StopRefusing(KafkaRequest.Fetch);
        await daemon.WaitUntilReady();

        KafkaRequest[] ofGroup = [KafkaRequest.Heartbeat, KafkaRequest.JoinGroup, KafkaRequest.FindCoordinator];
        Array.ForEach(ofGroup, request => broker.Refuse(request, ErrorCode.GroupAuthorizationFailed, times: 10_000));
        await daemon.WaitUntilNotReady($"lacks the Read right on the group {site.Cluster.Group}");
        Assert.Equal(2, daemon.Process.Errors.Count(line => line.Contains("user lacks")));
    }

    [Fact]
    public async Task A_partition_that_keeps_falling_off_its_log_is_named_and_its_loss_is_counted()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure();
        var daemon = site.Start();
        await daemon.WaitUntilReady();

        // The embedded broker keeps 5 MiB.
        broker.Refuse(KafkaRequest.Fetch, ErrorCode.OffsetOutOfRange, times: 100_000);
        site.Cluster.Produce(site.InputTopic, Pump.Select(reading => new Input(reading.Series, reading.Json + new string(' ', 10_000))));
        await daemon.WaitUntilNotReady("its records are deleted before they can be fetched");
        double lost = (await daemon.Metrics()).Sum("lost_records_total");
        broker.StopRefusing(KafkaRequest.Fetch);

        var metrics = await daemon.WaitForReadings(Pump.Length - (int)lost);
        Assert.Equal((lost, Pump.Length), (metrics.Sum("lost_records_total"), lost + metrics.Sum("observations_total")));
    }

    [Fact]
    public async Task An_incident_keeps_firing_while_its_partition_is_lost_to_an_outage()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure(kafka: site.Cluster.KafkaSection(classic: true));
        site.Send(Pump);
        var daemon = site.Start();
        await daemon.WaitFor("the incident", metrics => metrics.Sum("incident_open") == 1);

        broker.GoDown();
        await daemon.Process.WaitForLog("without a hand-over, because Kafka cannot be reached");

        var metrics = await daemon.Metrics();
        Assert.Equal((1, 0, 0), (metrics.Sum("incident_open"), metrics.Sum("series"), metrics.Sum("ready")));
    }

    private static async Task<Deployment> TwoLeaders()
    {
        Assert.SkipWhen(Cluster.RealAddress is not null, "This test stops a broker, which it does only to an embedded one.");
        var site = await Deployment.Create(partitions: 2, brokers: 2);
        var broker = site.Cluster.Embedded!;
        broker.SetLeader(site.InputTopic, 0, broker: 1);
        broker.SetLeader(site.InputTopic, 1, broker: 2);
        broker.SetLeader(site.EventsTopic, 0, broker: 1);
        broker.SetCoordinator(site.Cluster.Group, broker: 1);
        site.Configure();
        site.Cluster.Produce(site.InputTopic, Pump[..100].SelectMany(reading => new[] { reading.In(0), (reading with { Series = "fan" }).In(1) }));
        return site;
    }
}
