using System.Text;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class RoutingTests
{
    [Fact]
    public async Task A_pattern_reads_several_topics_but_never_its_own()
    {
        using var site = await Deployment.Create();
        site.Configure("exclude: ['test-*']", topic: $"'{site.Cluster.NameOf("*")}'", kafka: site.Cluster.KafkaSection(classic: true));
        site.Cluster.Produce(await site.Cluster.CreateTopic("second"), Feed.Spread("fan", seed: 2, (100, 1)).Select(reading => reading.Keyed));
        site.Send([.. Feed.Spread("test-rig", seed: 3, (100, 1)), .. Feed.Spread("pump", seed: 1, (500, 1), (100, 5))]);

        var metrics = await site.Start().WaitForReadings(700);

        Assert.Equal((2, 0), (metrics.Sum("series"), metrics.Sum("rejected_total")));
        Assert.Empty(metrics.Values("queue_depth_records", $"topic={site.EventsTopic}"));
        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task A_series_in_several_partitions_is_counted_and_the_remedy_is_logged()
    {
        using var site = await Deployment.Create(partitions: 2);
        site.Configure();
        site.Cluster.Produce(site.InputTopic, Feed.Spread("pump", seed: 1, (100, 1)).Select((reading, i) => reading.In(i % 2)));

        var daemon = site.Start();

        Assert.Equal(1, (await daemon.WaitForReadings(100)).Sum("series_scattered"));
        Assert.Contains("repartition_topic", await daemon.Process.WaitForLog("in several partitions"));
    }

    [Fact]
    public async Task An_implausible_time_is_logged_with_its_remedy()
    {
        using var site = await Deployment.Create();
        site.Configure();
        site.Cluster.Produce(site.InputTopic, [new("pump", """{"value":1,"time":20}""")]);

        Assert.Contains("time_format", await site.Start().Process.WaitForLog("may misread"));
    }

    [Fact]
    public async Task A_repartition_topic_gathers_a_series_and_doubles_no_value_after_a_crash()
    {
        using var site = await Deployment.Create(partitions: 3);
        string gathered = await site.Cluster.CreateTopic("gathered", partitions: 2);
        site.Configure($"repartition_topic: {gathered}", checkpointEvery: "1h");
        site.Cluster.Produce(site.InputTopic, Feed.Spread("pump", seed: 1, (300, 1)).Select((reading, i) => reading.In(i % 3)));
        var first = site.Start();
        await first.WaitForReadings(300);

        first.Process.Kill();
        var second = site.Start();
        await Wait.Until("the readings to be relayed again", () => site.Cluster.Read(gathered).Count == 600);
        site.Send(Feed.Spread("pump", seed: 2, (1, 1)));

        var metrics = await second.WaitForReadings(301);
        Assert.Equal((301, 1, 0), (metrics.Sum("observations_total"), metrics.Sum("series"), metrics.Sum("series_scattered")));
    }

    [Fact]
    public async Task A_rejected_record_goes_to_the_dead_letter_topic_with_its_reason()
    {
        using var site = await Deployment.Create();
        string letters = await site.Cluster.CreateTopic("letters");
        site.Configure($"transform: log-return, dead_letter_topic: {letters}");
        site.Cluster.Produce(site.InputTopic, [new("ACME", """{"value":10}"""), new("ACME", """{"value":0}"""), new("ACME", """{"value":11}""")]);

        await site.Start().WaitFor("the letter", metrics => metrics.Sum("sink_delivered_total", "sink=dead_letter") == 1 && metrics.Sum("observations_total") == 2);

        var letter = Assert.Single(site.Cluster.Read(letters)).Message;
        Assert.Equal(("""{"value":0}""", "not_positive", "1"), (Encoding.UTF8.GetString(letter.Value!), letter.Headers.Text("reason"), letter.Headers.Text("source.offset")));
    }
}
