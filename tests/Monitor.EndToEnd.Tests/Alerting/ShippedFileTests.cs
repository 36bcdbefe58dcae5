using System.Text.RegularExpressions;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Tests;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>The files under <c>config/</c>, each judged by the program that reads it.</summary>
public sealed partial class ShippedFileTests
{
    [Theory]
    [InlineData("promtool", "test rules", "prometheus/changes.test.yml")]
    [InlineData("promtool", "test rules", "prometheus/health.test.yml")]
    [InlineData("promtool", "check config", "deploy/prometheus.yml")]
    [InlineData("amtool", "check-config", "alertmanager/alertmanager.yml")]
    public async Task TheToolAcceptsTheFile(string tool, string command, string file)
    {
        using var check = new ChildProcess(OutsideProgram.Require(tool), [.. command.Split(' '), Shipped.PathOf(file)]);

        await AssertSucceeds(check);
    }

    [Fact]
    public async Task TheDaemonAcceptsTheConfigurationForCompose()
    {
        using var check = ChildProcess.Sigmawatch("check-config", Shipped.PathOf("deploy/sigmawatch.yaml"));

        await AssertSucceeds(check);
    }

    [Fact]
    public async Task TheDaemonAcceptsTheConfigurationForKubernetes()
    {
        var manifest = new YamlDotNet.RepresentationModel.YamlStream();
        manifest.Load(new StringReader(Shipped.Text("deploy/kubernetes.yml")));
        using var check = new ChildProcess(
            "env", ["SIGMAWATCH_TOKEN=a-token", "POD_IP=127.0.0.1", Path.Combine(AppContext.BaseDirectory, "sigmawatch"), "check-config", "-"],
            input: manifest.Documents[0].RootNode["data"]["sigmawatch.yaml"].ToString());

        await AssertSucceeds(check);
    }

    [Fact]
    public async Task SystemdAcceptsTheUnit()
    {
        string tool = OutsideProgram.Require("systemd-analyze");
        using var folder = new ScratchFolder();
        string unit = Shipped.Copy("deploy/sigmawatch.service", folder, ("/opt/sigmawatch/", AppContext.BaseDirectory));
        using var check = new ChildProcess(tool, ["verify", unit]);

        await AssertSucceeds(check);

        // An unknown key is only a warning.
        Assert.DoesNotContain("sigmawatch.service", check.Log, StringComparison.Ordinal);
    }

    // Ranked at each step of a range, the ten would be many more in all.
    [Fact]
    public void TheTopTenOfTheDashboardAreChosenOnce()
    {
        var queries = Shipped.Text("grafana/dashboard.json").Split('\n').Where(line => line.Contains("k(10, ", StringComparison.Ordinal)).ToList();

        Assert.NotEmpty(queries);
        Assert.All(queries, query => Assert.Matches(@" and (top|bottom)k\(10, .* @ end\(\)", query));
    }

    [Fact]
    public void EverythingThatComposeMountsExists()
    {
        var mounts = Mount().Matches(Shipped.Text("deploy/compose.yml"));

        Assert.NotEmpty(mounts);
        Assert.All(mounts, mount => Assert.True(Path.Exists(Shipped.PathOf($"deploy/{mount}")), mount.Value));
    }

    [Theory]
    [InlineData("changes")]
    [InlineData("health")]
    public void EveryAlertHasATestAndASectionInTheRunbook(string group)
    {
        string rules = Shipped.Text($"prometheus/{group}.rules.yml");
        var alerts = AlertName().Matches(rules);

        Assert.NotEmpty(alerts);
        Assert.All(alerts, alert =>
        {
            Assert.Contains($"alertname: {alert}", Shipped.Text($"prometheus/{group}.test.yml"), StringComparison.Ordinal);
            Assert.Contains($"## {alert}", File.ReadAllLines(Repository.PathOf("docs/runbook.md")));
            Assert.Contains($"docs/runbook.md#{alert.Value.ToLowerInvariant()}", rules, StringComparison.Ordinal);
        });
    }

    private static async Task AssertSucceeds(ChildProcess check) => Assert.True(await check.WaitForExit() == 0, $"{string.Join('\n', check.Output)}\n{check.Log}");

    [GeneratedRegex(@"(?<=- )\.[^:\s]+(?=:)")]
    private static partial Regex Mount();

    [GeneratedRegex(@"(?<=- alert: )\w+")]
    private static partial Regex AlertName();
}
