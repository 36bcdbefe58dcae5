using System.Globalization;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Sinks.Tests.Http;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>From Kafka through the daemon's own sink and a real Alertmanager to a receiver.</summary>
public sealed class SinkRouteTests
{
    [Fact]
    public async Task AChangeIsNotifiedByEveryPeerAndThenResolved()
    {
        using OnCall first = new(), second = new();
        using var hook = new TestReceiver();
        using var deployment = await Deployment.Create();
        deployment.Configure(
            monitor: "labels: { team: plant }, overrides: [{ series: 'pump *', severity: critical, labels: { line: 7 }, runbook: 'https://wiki.example.com/pumps' }]",
            sinks: $"{await OnCall.Sink(first, second)}, webhook: {{ url: '{hook.Url}' }}");
        var daemon = deployment.Start();
        var burst = Burst.Live("pump 1/a&b", seed: 1);

        deployment.Send(burst.Onset);

        var alert = Assert.Single((await first.WaitFor("firing", deployment)).Alerts);
        Assert.Equal(
            "alertname=SeriesChanged, direction=up, kind=variance, line=7, monitor=plant, series=pump 1/a&b, severity=critical, team=plant",
            string.Join(", ", alert.Labels.Select(label => $"{label.Key}={label.Value}").Order(StringComparer.Ordinal)));
        Assert.StartsWith("pump 1/a&b: variance rose", alert.Annotations["summary"], StringComparison.Ordinal);
        Assert.InRange(double.Parse(alert.Annotations["ratio"], CultureInfo.InvariantCulture), 8, 500);
        Assert.InRange((DateTimeOffset.Parse(alert.Annotations["change_time"], CultureInfo.InvariantCulture) - burst.Loud[0].Time).TotalSeconds, -30, 30);
        Assert.Equal("https://wiki.example.com/pumps", alert.Annotations["runbook_url"]);
        Assert.Contains("Variance rose", await daemon.Get(alert.Annotations["page_url"]), StringComparison.Ordinal);
        Assert.Equal(alert.Labels, Assert.Single((await second.WaitFor("firing", deployment)).Alerts).Labels);

        deployment.Send(burst.CalmAgain);

        var ending = Assert.Single((await first.WaitFor("resolved", deployment)).Alerts);
        Assert.Equal((alert.Annotations["incident"], "returned"), (ending.Annotations["incident"], ending.Annotations["reason"]));
        Assert.Equal(["firing", "resolved"], first.Notifications.Select(notification => notification.Status));
        await daemon.WaitForReadings(burst.Whole.Count());
        var posts = hook.Take();
        Assert.Equal(deployment.Events().Count, posts.Count);
        Assert.All(posts, post => Assert.Equal((string?)post.Body["id"], post.Headers["Idempotency-Key"]));
    }
}
