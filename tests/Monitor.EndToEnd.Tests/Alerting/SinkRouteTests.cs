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
            monitor: "severity: critical, labels: { team: plant }, runbook: 'https://wiki.example.com/pumps'",
            sinks: $"{await OnCall.Sink(first, second)}, webhook: {{ url: '{hook.Url}' }}");
        var daemon = deployment.Start();
        var burst = Burst.Live("pump 1/a&b", seed: 1);

        deployment.Send(burst.Onset);

        var alert = Assert.Single((await first.WaitFor("firing", deployment)).Alerts);
        Assert.Equal(
            "alertname=SeriesChanged, direction=up, kind=variance, monitor=plant, series=pump 1/a&b, severity=critical, team=plant",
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

    [Theory]
    [InlineData("sqlite", true)]
    [InlineData("kafka", false)]
    public async Task TheNextOwnerSendsAnOpenIncidentAgainAndResolvesIt(string store, bool killed)
    {
        using OnCall before = new(), after = new();
        using var deployment = await Deployment.Create();
        var burst = Burst.Live("pump", seed: 2);
        deployment.Configure(sinks: await OnCall.Sink(before), store: store, checkpointEvery: "1s");
        var daemon = deployment.Start();
        deployment.Send(burst.Onset);
        var alert = Assert.Single((await before.WaitFor("firing", deployment)).Alerts);
        await daemon.WaitFor("a checkpoint", metrics => metrics.Values("checkpoint_age_seconds") is [0]);
        if (killed)
        {
            daemon.Process.Kill();
        }
        else
        {
            Assert.Equal(0, await daemon.Stop());
        }

        // An Alertmanager that has never heard of the incident, as after its own restart.
        deployment.Configure(sinks: await OnCall.Sink(after), store: store);
        deployment.Start();

        var again = Assert.Single((await after.WaitFor("firing", deployment)).Alerts);
        Assert.Equal(alert.Labels, again.Labels);
        Assert.Equal(alert.Annotations["incident"], again.Annotations["incident"]);
        Assert.Equal("firing", Assert.Single(before.Notifications).Status);

        deployment.Send(burst.CalmAgain);

        Assert.Equal("returned", Assert.Single((await after.WaitFor("resolved", deployment)).Alerts).Annotations["reason"]);
    }

    [Fact]
    public async Task ABacklogIsOneNotificationOfWhatIsStillOpenAndResolvesNothing()
    {
        using var onCall = new OnCall();
        using var deployment = await Deployment.Create();
        string[] over = [.. Enumerable.Range(10, 12).Select(i => $"over-{i}")], open = [.. Enumerable.Range(10, 12).Select(i => $"open-{i}")];
        Reading[] backlog =
        [
            .. over.SelectMany((series, i) => Burst.Old(series, seed: i).Whole)
                .Concat(open.SelectMany((series, i) => Feed.Spread(series, seed: 100 + i, (600, 1), (150, 8), (700, 1), (150, 8))))
                .OrderBy(reading => reading.Time),
        ];
        deployment.Send(backlog);
        deployment.Configure(sinks: await OnCall.Sink(onCall), store: "none");

        var daemon = deployment.Start();

        var notification = await onCall.WaitFor("firing", deployment);
        var metrics = await daemon.WaitForReadings(backlog.Length);
        Assert.InRange(metrics.Sum("events_total", "status=resolved"), over.Length + open.Length, double.MaxValue);
        Assert.Equal(open, notification.Alerts.Select(alert => alert.Labels["series"]).Order(StringComparer.Ordinal));

        // Without state, the next start meets the ends of the earlier incidents, which have the live ones' labels.
        Assert.Equal(0, await daemon.Stop());
        var stopped = DateTimeOffset.UtcNow;
        await deployment.Start().WaitForReadings(backlog.Length);

        await Wait.Until("every open incident to be renewed", async () =>
            (await onCall.Alertmanager.Get("/api/v2/alerts")).AsArray().Count(alert => (DateTimeOffset)alert!["updatedAt"]! > stopped) == open.Length);
        Assert.Single(onCall.Notifications);
    }
}
