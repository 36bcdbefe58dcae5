using Confluent.Kafka;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;
using Monitor.Host.State;

namespace Monitor.EndToEnd.Tests.Daemon;

/// <summary>An input whose offsets go back.</summary>
public sealed class LogFaultTests
{
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (1500, 1));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_log_that_has_lost_its_tail_goes_on_from_its_end(bool repartitioned)
    {
        using var site = await Deployment.Create();
        site.Cluster.RequireEmbedded();
        site.Configure(repartitioned ? $"repartition_topic: {await site.Cluster.CreateTopic("gathered")}" : "");
        await site.RunThrough(Pump[..600]);

        // No client can cut a log's tail. A shorter log with the id that the state has saved is the same to the daemon.
        await CreateInputAgain(site, Pump[..584]);
        await AdoptTopicId(site);
        var daemon = site.Start();
        Assert.Contains("lost its last 16 records", await daemon.Process.WaitForLog("go on from offset 584"));
        Produce(site, Pump[600..610]);

        var metrics = await daemon.WaitForReadings(10);
        Assert.Equal((10, 0), (metrics.Sum("observations_total"), metrics.Sum("out_of_order_total")));
    }

    [Fact]
    public async Task A_log_that_has_lost_its_tail_and_grown_past_its_old_end_is_read_from_the_place_of_the_loss()
    {
        BrokerKinds.RequireReal();
        using var site = await Deployment.Create();
        site.Configure();
        await site.RunThrough(Pump[..600]);

        // The records that were kept have their old timestamps.
        var kept = site.Cluster.Read(site.InputTopic).Take(500).ToList();
        await CreateInputAgain(site, []);
        using (var producer = new ProducerBuilder<byte[]?, byte[]?>(new ProducerConfig { BootstrapServers = site.Cluster.Address, EnableIdempotence = true }).Build())
        {
            kept.ForEach(record => producer.Produce(site.InputTopic, record.Message));
            producer.Flush(TestContext.Current.CancellationToken);
        }

        Produce(site, Pump[600..900]);
        await AdoptTopicId(site);
        var daemon = site.Start();

        Assert.Contains("lost its last 100 records", await daemon.Process.WaitForLog("go on from offset 500"));
        var metrics = await daemon.WaitForReadings(300);
        Assert.Equal((300, 0), (metrics.Sum("observations_total"), metrics.Sum("out_of_order_total")));
    }

    [Fact]
    public async Task An_offset_that_the_broker_refuses_once_repeats_no_record()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure();
        site.Send(Pump[..600]);
        var daemon = site.Start();
        await daemon.WaitForReadings(600);

        broker.Refuse(KafkaRequest.Fetch, ErrorCode.OffsetOutOfRange);
        await daemon.Process.WaitForLog("It goes on from offset 600");
        site.Send(Pump[600..610]);

        var metrics = await daemon.WaitForReadings(610);
        Assert.Equal((610, 0), (metrics.Sum("observations_total"), metrics.Sum("out_of_order_total")));
    }

    [Fact]
    public async Task A_topic_that_is_created_again_twice_is_read_whole_each_time_and_through_a_repartition_topic()
    {
        using var site = await Deployment.Create();
        site.Configure($"repartition_topic: {await site.Cluster.CreateTopic("gathered")}");
        await site.RunThrough(Pump[..300]);

        foreach (var readings in new[] { Pump[300..500], Pump[500..1500] })
        {
            await CreateInputAgain(site, readings);
            var daemon = site.Start();

            Assert.Equal(readings.Length, (await daemon.WaitForReadings(readings.Length)).Sum("observations_total"));
            Assert.Equal(0, await daemon.Stop());
            Assert.Contains($"{site.InputTopic} was deleted and created again", daemon.Log);
        }
    }

    private static async Task CreateInputAgain(Deployment site, Reading[] readings)
    {
        await site.Cluster.DeleteTopic(site.InputTopic);
        await site.Cluster.CreateTopic("input");
        Produce(site, readings);
    }

    // The site's own producer would go on with the old topic's sequence numbers.
    private static void Produce(Deployment site, Reading[] readings)
    {
        using var fresh = new Cluster(site.Cluster.Address);
        fresh.Produce(site.InputTopic, readings.Select(reading => reading.Keyed));
    }

    private static async Task AdoptTopicId(Deployment site)
    {
        using var admin = site.Cluster.Admin();
        string id = (await TopicFacts.AskIdAsync(admin, site.InputTopic))!;
        var route = Host.Daemon.DaemonOptions.Load(site.ConfigPath).Routes[0];
        using var store = new SqliteStore(site.StatePath);
        var slots = new CheckpointSlots(store, new(site.InputTopic, 0));
        var state = slots.Load(
            checkpoint => Host.Partitions.PartitionState.Restore(checkpoint, [new(route, route.RoleFor(site.InputTopic, new HashSet<string>())!.Value, 1)]),
            why => Assert.Fail(why),
            CancellationToken.None)!;
        Assert.NotEqual("", state.TopicId);
        state.TopicId = id;
        slots.Save(checkpoint => state.Save(checkpoint, state.SavedOutboxes));
    }
}
