using System.Net;
using System.Text.Json.Nodes;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Kafka;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class PlantedChangeTests
{
    private static readonly Reading[] Louder = Feed.Spread("pump", seed: 1, (1500, 1), (400, 3));
    private static readonly Reading[] Spikier = Feed.HeavierTails("fan", seed: 2, before: 1500, after: 900);
    private static readonly Reading[] Quiet = Feed.Spread("valve", seed: 3, (2000, 1));

    [Fact]
    public async Task Planted_changes_reach_every_output_and_poison_is_skipped()
    {
        using var broker = Cluster.RealAddress is null ? ChildProcess.Sigmawatch("broker", "--listen", "localhost:0") : null;
        await (broker?.WaitForLog("is running") ?? Task.CompletedTask);
        await Wait.Until("the broker's address", () => broker?.Output.Count != 0);
        using var site = broker is null ? await Deployment.Create(partitions: 2) : new Deployment(new Cluster(broker.Output[0]));
        site.Configure(sinks: $"stdout: true, file: {{ path: '{site.EventsPath}' }}", kafka: site.Cluster.KafkaSection(classic: true));
        Input[] poison = [new("pump", "{\"value\":"), new("pump", null), new("pump", """{"series":"pump"}"""), new("pump", """{"series":"pump","value":"NaN"}""")];
        site.Send(Louder[..1000]);
        site.Cluster.Produce(site.InputTopic, poison);
        site.Send([.. Louder[1000..], .. Spikier, .. Quiet]);

        var daemon = site.Start();
        await daemon.WaitForReadings(Louder.Length + Spikier.Length + Quiet.Length);
        var metrics = await daemon.WaitFor("two open incidents", metrics => metrics.Sum("incident_open") == 2);
        Assert.Equal(HttpStatusCode.OK, await daemon.StatusOf("/-/ready"));
        Assert.Equal(0, await daemon.Stop());

        var fired = site.Events().Select(line => JsonNode.Parse(line)!).Where(alert => (string?)alert["status"] == "firing").OrderBy(alert => (string?)alert["series"]).ToList();
        Assert.Equal(["fan kurtosis up", "pump variance up"], fired.Select(alert => $"{alert["series"]} {alert["kind"]} {alert["direction"]}"));
        Assert.All(fired, alert => Assert.InRange((int)alert["detected_index"]!, 1500, 2400));
        Assert.Equal(1, metrics.Sum("events_total", "kind=variance", "status=firing"));
        Assert.Equal(1, metrics.Sum("incident_open", "series=fan", "kind=kurtosis", "direction=up"));
        Assert.Equal(3, metrics.Sum("series", "monitor=plant"));
        Assert.InRange(metrics.Sum("variance_ratio", "series=pump"), 4, 20);
        Assert.All(["malformed", "tombstone", "missing_field", "not_finite"], reason => Assert.Equal(1, metrics.Sum("rejected_total", $"reason={reason}")));
        Assert.Matches($@"topic {site.InputTopic}, partition \d, offset 1000 \(malformed\)", daemon.Log);

        string[] expected = [.. (await Feed.Replay([.. Louder, .. Spikier, .. Quiet], site.ConfigPath)).Order()];
        Assert.Equal(expected, site.Events().Order());
        Assert.Equal(expected, File.ReadLines(site.EventsPath).Order());
        Assert.Equal(expected, daemon.Process.Output.Order());
        Assert.All(site.Cluster.Read(site.EventsTopic), record => Assert.Equal(site.InputTopic, record.Message.Headers.Text("source.topic")));
    }

    [Fact]
    public async Task The_metrics_pass_promtool_and_are_all_documented()
    {
        string promtool = OutsideProgram.Require("promtool");
        using var site = await Deployment.Create();
        site.Configure(checkpointEvery: "100ms");
        site.Send([.. Louder, .. Feed.Spread("a \\\"quoted\\\" \\\\ name\\n", seed: 4, (100, 1))]);
        var daemon = site.Start();
        await daemon.WaitForReadings(Louder.Length + 100);
        var metrics = await daemon.Metrics();

        using var check = new ChildProcess(promtool, ["check", "metrics"], metrics.Text);

        Assert.True(await check.WaitForExit() == 0, check.Log);
        string manual = File.ReadAllText(Repository.PathOf("docs/metrics.md"));
        Assert.All(metrics.Text.Split('\n').Where(line => line.StartsWith("# TYPE ", StringComparison.Ordinal)), line => Assert.Contains($"`{line.Split(' ')[2]}`", manual));
    }

    [Fact]
    public async Task The_demo_raises_an_alert_and_names_its_cause()
    {
        using var demo = ChildProcess.Sigmawatch("demo", "--listen", "127.0.0.1:0");

        await Wait.Until("an alert with its cause", () => demo.Output.Any(line => line.Contains("Simulated:")), () => demo.Log);
        demo.Send(Signal.Terminate);

        Assert.Equal(0, await demo.WaitForExit());
        Assert.Matches(@"(?s)The page +http://127\.0\.0\.1:\d+.*FIRING[^\n]*\n +Simulated: (?!nothing)", string.Join('\n', demo.Output));
    }
}
