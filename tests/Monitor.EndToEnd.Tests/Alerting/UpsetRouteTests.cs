using System.Text.Json.Nodes;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Tests.Http;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>An upset on its way through a real Alertmanager, with the shipped route and templates.</summary>
public sealed class UpsetRouteTests
{
    private const string Groups = "groups: [{ name: unit, series: '*', within: 2m }]";

    [Fact]
    public async Task AStormOnTwoInstancesIsOneUpsetAndALaterSeriesNotifiesByItself()
    {
        using var onCall = new OnCall();
        using var site = await Deployment.Create(partitions: 2);
        site.Configure(Groups, await OnCall.Sink(onCall), store: "kafka");
        var storm = Enumerable.Range(0, 12).Select(i => Burst.Live($"pump-{i}", seed: 1)).ToList();
        void Send(Func<Burst, IEnumerable<Reading>> part) => site.Cluster.Produce(site.InputTopic, storm.SelectMany((burst, i) => part(burst).Select(reading => reading.In(i % 2))));
        Instance[] daemons = [site.Start(), site.Start()];
        await Task.WhenAll(daemons.Select(daemon => daemon.WaitFor("one partition", metrics => metrics.Values("consumer_lag_records").Count == 1)));

        Send(burst => burst.Onset);

        var upset = Assert.Single((await onCall.WaitFor("firing", site, "GroupChanged")).Alerts);
        Assert.Equal(("unit", "group"), (upset.Labels["series"], upset.Labels["kind"]));
        await Wait.Until("all members", async () => (await daemons[1].Get(new Uri(upset.Annotations["page_url"]).PathAndQuery)).Contains("12 of 12 incidents open", StringComparison.Ordinal));

        site.Cluster.Produce(site.InputTopic, Burst.Live("fan", seed: 2).Onset.Select(reading => (reading with { Time = reading.Time.AddMinutes(10) }).In(0)));
        await onCall.WaitFor("firing", site);
        Send(burst => burst.CalmAgain);
        await onCall.WaitFor("resolved", site, "GroupChanged");

        Assert.Equal(["unit", "fan"], onCall.Notifications.Where(notification => notification.Status == "firing").SelectMany(notification => notification.Alerts).Select(alert => alert.Labels["series"]));
        await Wait.Until("the upset's end on the topic", () => site.Events().InShort().Contains("unit resolved group returned"));
        Assert.Equal(["unit firing group", "unit resolved group returned"], site.Events().InShort().Where(told => told.StartsWith("unit", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("slack")]
    [InlineData("pagerduty")]
    public async Task AMessageHasAReadableTitleAndABoundedLength(string receiver)
    {
        string program = OutsideProgram.Require("prometheus-alertmanager", "alertmanager");
        using var folder = new ScratchFolder();
        using var service = new TestReceiver { Answer = context => Microsoft.AspNetCore.Http.Results.Text("ok").ExecuteAsync(context) };
        Shipped.Copy("alertmanager/sigmawatch.tmpl", folder);
        string route = Shipped.Copy(
            "alertmanager/alertmanager.yml", folder,
            ("receiver: on-call", $"receiver: {receiver}"), ("group_wait: 30s", "group_wait: 1s"), ("[alertname, monitor, series, sigmawatch_upset]", "[alertname, monitor]"),
            ("https://hooks.slack.com/services/YOUR/WEBHOOK/PATH", service.Url.AbsoluteUri), ("        client: sigmawatch", $"        url: {service.Url}\n        client: sigmawatch"));
        using var alertmanager = new Server(program, $"--config.file={route}", $"--storage.path={folder.PathOf("data")}", "--cluster.listen-address=");
        JsonNode[] alerts = [Alert("SeriesChanged", "plant", "<!here> pump"), Alert("GroupChanged", "plant", "unit 7"), .. Enumerable.Range(0, 100).Select(i => Alert("SeriesChanged", "prices", $"s{i}"))];

        await alertmanager.Post("/api/v2/alerts", new JsonArray(alerts));

        List<JsonNode> messages = [];
        HashSet<string?> Titles() => [.. messages.Select(body => (string?)(body["attachments"]?[0]?["title"] ?? body["payload"]!["summary"]))];
        string[] expected = ["[plant] ‹!here› pump: variance rose", "[plant] Upset in unit 7"];
        await Wait.Until("three messages", () =>
        {
            messages.AddRange(service.Take().Select(post => post.Body));
            return Titles().Count >= 3;
        }, () => alertmanager.Log);
        Assert.Subset(Titles(), expected.ToHashSet<string?>());
        Assert.All(messages, body => Assert.InRange(body.ToJsonString().Length, 0, 5000));
        Assert.All(messages, body => Assert.DoesNotContain("<!here>", (string?)body["attachments"]?[0]?["text"] ?? "", StringComparison.Ordinal));

        static JsonObject Alert(string name, string monitor, string series) => new()
        {
            ["labels"] = new JsonObject { ["alertname"] = name, ["monitor"] = monitor, ["series"] = series, ["kind"] = "variance", ["direction"] = "up", ["severity"] = "page" },
            ["annotations"] = new JsonObject { ["summary"] = $"{series}: {new string('x', 900)}", ["page_url"] = "http://127.0.0.1/series" },
        };
    }
}
