using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>From Kafka through a real Prometheus, the shipped rules and a real Alertmanager to a receiver.</summary>
public sealed partial class PrometheusRouteTests
{
    // One story, because Prometheus takes five seconds to find its targets.
    [Fact]
    public async Task AChangeIsNotifiedShownOnTheDashboardAndResolved()
    {
        string program = OutsideProgram.Require("prometheus");
        using var onCall = new OnCall();
        using var deployment = await Deployment.Create();
        deployment.Configure(checkpointEvery: "1s");
        var daemon = deployment.Start();
        using var prometheus = await StartPrometheus(program, deployment.Folder, await daemon.Address(), onCall);
        var burst = Burst.Live("pump 1/a&b", seed: 3);

        deployment.Send(burst.Onset.Concat(Burst.Live("steady", seed: 4).Calm));

        var alert = Assert.Single((await onCall.WaitFor("firing", deployment)).Alerts);
        Assert.Equal(("plant", "pump 1/a&b", "variance", "up"), (alert.Labels["monitor"], alert.Labels["series"], alert.Labels["kind"], alert.Labels["direction"]));
        Assert.Contains("Variance rose", await daemon.Get(alert.Annotations["page_url"]), StringComparison.Ordinal);
        await AssertEveryMetricExists(daemon, "grafana/dashboard.json", "prometheus/changes.rules.yml", "prometheus/health.rules.yml");
        await AssertEveryQueryHasData(prometheus);

        deployment.Send(burst.CalmAgain);

        Assert.Equal(alert.Labels, Assert.Single((await onCall.WaitFor("resolved", deployment)).Alerts).Labels);
        var rules = (await prometheus.Get("/api/v1/rules"))["data"]!["groups"]!.AsArray().SelectMany(group => group!["rules"]!.AsArray());
        Assert.All(rules, rule => Assert.Equal("ok", (string?)rule!["health"]));

        daemon.Process.Kill();

        var down = Assert.Single((await onCall.WaitFor("firing", deployment, "SigmawatchDown")).Alerts);
        Assert.Equal((await daemon.Address()).Authority, down.Labels["instance"]);
        Assert.Equal(["SeriesChanged", "SeriesChanged", "SigmawatchDown"], onCall.Notifications.Select(notification => notification.GroupLabels["alertname"]));
    }

    private static async Task<Server> StartPrometheus(string program, ScratchFolder folder, Uri daemon, OnCall onCall)
    {
        string changes = Shipped.Copy("prometheus/changes.rules.yml", folder, ("[6m]", "[5s]"), ("http://localhost:9797/", daemon.AbsoluteUri));

        // SigmawatchDown must outlast the start, when there is no target yet.
        string health = Shipped.Copy("prometheus/health.rules.yml", folder, ("for: 2m", "for: 3s"), (" or absent(up{job=\"sigmawatch\"})", ""));
        string config = Shipped.Copy(
            "deploy/prometheus.yml", folder, ("15s", "1s"), ("../prometheus/health.rules.yml", $"{health}, {changes}"),
            ("alertmanager:9093", $"'{await onCall.Alertmanager.Address()}'"), ("sigmawatch:9797", $"'{daemon.Authority}'"));
        return new Server(program, $"--config.file={config}", $"--storage.tsdb.path={folder.PathOf("prometheus")}");
    }

    private static async Task AssertEveryMetricExists(Instance daemon, params string[] files)
    {
        string exposed = (await daemon.Metrics()).Text;
        Assert.All(files.SelectMany(file => MetricName().Matches(Shipped.Text(file))), name => Assert.Contains($"# TYPE {name} ", exposed, StringComparison.Ordinal));
    }

    // A query with a wrong label is valid too, but finds nothing.
    private static async Task AssertEveryQueryHasData(Server prometheus)
    {
        string[] queries = [.. Queries(JsonNode.Parse(Shipped.Text("grafana/dashboard.json")))];
        Assert.Equal(Regex.Count(Shipped.Text("grafana/dashboard.json"), "\"expr\""), queries.Length);
        foreach (string query in queries)
        {
            string filled = Variable().Replace(query, variable => variable.Value == "$__rate_interval" ? "1m" : ".*");
            await Wait.Until($"data for {query}", async () => (await prometheus.Get($"/api/v1/query?query={Uri.EscapeDataString(filled)}"))["data"]!["result"]!.AsArray().Count > 0);
        }
    }

    private static IEnumerable<string> Queries(JsonNode? node) => node switch
    {
        JsonObject fields => fields.SelectMany(field => field.Key == "expr" ? [(string)field.Value!] : Queries(field.Value)),
        JsonArray items => items.SelectMany(Queries),
        _ => [],
    };

    // One label has the metrics' prefix.
    [GeneratedRegex(@"\b(?!sigmawatch_escalation)(sigmawatch|process|dotnet)_\w+")]
    private static partial Regex MetricName();

    [GeneratedRegex(@"\$(monitor|series|__rate_interval)\b")]
    private static partial Regex Variable();
}
