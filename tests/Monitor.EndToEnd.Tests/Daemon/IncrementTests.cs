using Microsoft.Extensions.Logging.Abstractions;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.State;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class IncrementTests
{
    private const int IdleSeries = 30;

    private static readonly Reading[] Idle = [.. Enumerable.Range(0, IdleSeries).SelectMany(i => Feed.Spread($"idle-{i}", i, (100, 1)))];
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (500, 1), (100, 5));

    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public async Task Only_the_series_that_had_values_are_saved_and_all_outlive_a_kill(string store)
    {
        using var site = await Deployment.Create();
        site.Configure(store: store, checkpointEvery: "100ms");
        site.Send(Idle);
        var daemon = site.Start();
        double least = double.MaxValue;

        foreach (int end in (int[])[200, 400, 600])
        {
            site.Send(Pump[(end - 200)..end]);
            await daemon.WaitForReadings(Idle.Length + end);
            var metrics = await daemon.WaitFor("a checkpoint", metrics => metrics.Sum("checkpoint_age_seconds") == 0);
            least = Math.Min(least, metrics.Sum("checkpoint_size_bytes"));
        }

        daemon.Process.Kill();
        var restored = await site.Start().WaitFor("every series", metrics => metrics.Sum("series") == IdleSeries + 1 && metrics.Sum("checkpoint_size_bytes") > 0);

        Assert.InRange(least, 1, restored.Sum("checkpoint_size_bytes") / 10);
        Assert.Equal(0, restored.Sum("observations_total"));
        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task No_increment_follows_a_state_whose_place_in_the_log_has_gone_to_other_records()
    {
        using var site = await Deployment.Create();
        using var store = new KafkaStore(new KafkaClients(site.Cluster.Address, site.Cluster.Group, new Dictionary<string, string>(), NullLogger.Instance), site.StateTopic);
        var slots = new CheckpointSlots(store, new SourcePartition("input", 0));
        List<bool> increments = [];
        void Save() => slots.Save(checkpoint => checkpoint.WritePart(_ => increments.Add(checkpoint.IsIncrement)), changedShare: 0);
        Save();
        Save();

        await site.Cluster.DeleteTopic(site.StateTopic);
        await Wait.Until("the topic to be created again", async () => await Record.ExceptionAsync(() => site.Cluster.CreateTopic("state", compacted: true)) is null, () => "");
        site.Cluster.Produce(site.StateTopic, Enumerable.Repeat(new Input("other", "record"), 10));

        // The producer may be refused once by the new topic.
        await Wait.Until("a checkpoint", () => Record.Exception(Save) is null, () => "");

        Assert.Equal([false, true, false], increments.Take(3));
    }
}
