using System.Net;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class StartTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_broker_that_is_down_and_a_missing_topic_are_named_once_and_waited_for(bool classic)
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure(topic: site.Cluster.NameOf("later"), kafka: site.Cluster.KafkaSection(classic: classic));
        broker.GoDown();

        var daemon = site.Start();
        await daemon.Process.WaitForLog("cannot be reached");
        Assert.Equal((HttpStatusCode.OK, HttpStatusCode.ServiceUnavailable), (await daemon.StatusOf("/-/healthy"), await daemon.StatusOf("/-/ready")));
        broker.ComeUp();
        await daemon.Process.WaitForLog($"The topic {site.Cluster.NameOf("later")} does not exist");

        // Under the newer protocol the embedded broker never assigns a topic that is younger than the subscription.
        if (classic)
        {
            site.Cluster.Produce(await site.Cluster.CreateTopic("later"), Feed.Spread("pump", seed: 1, (10, 1)).Select(reading => reading.Keyed));
            await daemon.WaitForReadings(10);
        }

        Assert.Single(daemon.Process.Errors, line => line.Contains("Kafka at") && line.Contains("cannot be reached"));
        Assert.Single(daemon.Process.Errors, line => line.Contains("does not exist"));
    }

    [Fact]
    public async Task It_stops_cleanly_while_the_broker_is_down_and_keeps_its_state()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure();
        site.Send(Feed.Spread("pump", seed: 1, (100, 1)));
        var daemon = site.Start();
        await daemon.WaitForReadings(100);

        broker.GoDown();
        await daemon.Process.WaitForLog("cannot be reached");
        Assert.Equal(0, await daemon.Stop());
        broker.ComeUp();

        await site.Start().Process.WaitForLog("1 series restored");
    }

    [Fact]
    public async Task A_second_process_on_the_same_state_file_or_port_exits_with_1()
    {
        using var site = await Deployment.Create();
        site.Configure();
        var first = site.Start();
        await first.WaitUntilReady();

        var sameFile = site.Start();
        Assert.Equal(1, await sameFile.Process.WaitForExit());
        site.Configure(store: "none");
        File.WriteAllText(site.ConfigPath, File.ReadAllText(site.ConfigPath).Replace("127.0.0.1:0", (await first.Address()).Authority));
        var samePort = site.Start();
        Assert.Equal(1, await samePort.Process.WaitForExit());

        Assert.Contains("another process is using this state file", sameFile.Log);
        Assert.Contains("cannot listen on", samePort.Log);
    }

    [Fact]
    public async Task Latest_skips_the_backlog_once_and_a_crash_does_not_skip_again()
    {
        using var site = await Deployment.Create();
        site.Configure(kafka: site.Cluster.KafkaSection(startFrom: "latest"));
        site.Send(Feed.Spread("old", seed: 1, (100, 1)));
        var first = site.Start();
        await first.WaitFor("the first checkpoint", metrics => metrics.Sum("checkpoint_size_bytes") > 0);

        first.Process.Kill();
        site.Send(Feed.Spread("new", seed: 2, (30, 1)));

        var metrics = await site.Start().WaitForReadings(30);
        Assert.Equal((30, 1), (metrics.Sum("observations_total"), metrics.Sum("series")));
    }

    [Fact]
    public async Task Its_own_topics_are_created_when_they_are_missing()
    {
        using var site = new Deployment(new Cluster());
        await site.Cluster.CreateTopic("input");
        site.Configure(store: "kafka");
        site.Send(Feed.Spread("pump", seed: 1, (500, 1), (100, 5)));

        await site.Start().WaitForReadings(600);

        Assert.Equal(["pump firing variance"], site.Events().InShort());
    }
}
