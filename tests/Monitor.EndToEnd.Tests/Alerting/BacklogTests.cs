using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>What a real Alertmanager hears while the daemon reads old records.</summary>
public sealed class BacklogTests
{
    [Fact]
    public async Task ABacklogNotifiesOnceOfWhatIsStillOpenAndResolvesNothing()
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

        await Wait.Until("a notification for each open incident", () => onCall.Notifications.Count >= open.Length, () => deployment.Logs);
        var metrics = await daemon.WaitForReadings(backlog.Length);
        Assert.InRange(metrics.Sum("events_total", "status=resolved"), over.Length + open.Length, double.MaxValue);
        Assert.Equal(open, onCall.Notifications.SelectMany(notification => notification.Alerts).Select(alert => alert.Labels["series"]).Order(StringComparer.Ordinal));

        // Without state, the next start meets the ends of the earlier incidents, which have the live ones' labels.
        Assert.Equal(0, await daemon.Stop());
        var stopped = DateTimeOffset.UtcNow;
        await deployment.Start().WaitForReadings(backlog.Length);

        await Wait.Until("every open incident to be renewed", async () =>
            (await onCall.Alertmanager.Get("/api/v2/alerts")).AsArray().Count(alert => (DateTimeOffset)alert!["updatedAt"]! > stopped) == open.Length);
        Assert.Equal(open.Length, onCall.Notifications.Count);
    }
}
