using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class HandOverTests
{
    [Fact]
    public async Task A_partition_moves_with_its_state_and_metrics_and_comes_back_after_a_crash_without_repeats()
    {
        using var site = await Deployment.Create(partitions: 2);
        site.Configure(Feed.EveryChangePages, store: "kafka", checkpointEvery: "1h", kafka: site.Cluster.KafkaSection(classic: true));
        Reading[][] series = [[.. Feed.Restless("pump", seed: 1).Take(40_000)], [.. Feed.Restless("fan", seed: 2).Take(40_000)]];
        void Send(Range part) => site.Cluster.Produce(site.InputTopic, series.SelectMany((readings, partition) => readings[part].Select(reading => reading.In(partition))));
        Send(..100);
        var first = site.Start();
        await first.WaitForReadings(200);

        var second = site.Start();
        await second.Process.WaitForLog("1 series restored");
        Send(100..);
        Scrape[] shared = [await first.WaitForReadings(40_100), await second.WaitForReadings(39_900)];
        second.Process.Kill();
        await first.WaitForReadings(80_000);

        Assert.All(shared, metrics => Assert.Equal((1, 1), (metrics.Values("variance_ratio").Count, metrics.Values("consumer_lag_records").Count)));
        Assert.Equal((await Feed.Replay([.. series[0], .. series[1]], site.ConfigPath)).Order(), site.Events().Order());
    }
}
