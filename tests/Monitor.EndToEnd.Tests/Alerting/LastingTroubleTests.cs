using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>Trouble that could leave the pager quiet, followed to a real Alertmanager's notifications.</summary>
public sealed class LastingTroubleTests
{
    [Fact]
    public async Task TroubleThatGrowsMuchWorseNotifiesAgain()
    {
        using var onCall = new OnCall();
        using var site = await Deployment.Create();
        site.Configure(sinks: await OnCall.Sink(onCall));
        var readings = Feed.Spread("pump", seed: 1, (2000, 1), (300, 3), (100, 100));
        site.Send(readings[..2300]);
        site.Start();
        Assert.DoesNotContain("sigmawatch_escalation", Assert.Single((await onCall.WaitFor("firing", site)).Alerts).Labels);

        site.Send(readings[2300..]);

        await Wait.Until(
            "a second page",
            () => onCall.Notifications.SelectMany(notification => notification.Alerts).Any(alert => alert.Labels.GetValueOrDefault("sigmawatch_escalation") == "1"),
            () => site.Logs);
    }

    [Fact]
    public async Task AFaultThatWasAcceptedDuringAnOutageNotifiesOnceUnlessItHasReturned()
    {
        using var onCall = new OnCall();
        using var site = await Deployment.Create();
        site.Configure("accept_after: 500", sinks: await OnCall.Sink(onCall));
        Reading[] readings =
            [.. Feed.Spread("broken", seed: 1, (2000, 1), (3000, 10)).Concat(Feed.Spread("repaired", seed: 2, (2000, 1), (1500, 10), (1500, 1))).OrderBy(reading => reading.Time)];
        await site.RunThrough(readings[..4000]);
        site.Send(readings[4000..]);

        var daemon = site.Start();

        var alert = Assert.Single((await onCall.WaitFor("firing", site)).Alerts);
        Assert.Matches("^broken: variance rose.*while sigmawatch was not reading", alert.Annotations["summary"]);
        Assert.Equal(1, (await daemon.Metrics()).Sum("incident_open", "series=broken"));
        Assert.Equal("accepted", Assert.Single((await onCall.WaitFor("resolved", site)).Alerts).Annotations["reason"]);
    }

    [Fact]
    public async Task ASeriesThatStopsIsAnEventAsInReplayAndAFeedThatStopsIsOnlyAnAlert()
    {
        using var onCall = new OnCall();
        using var site = await Deployment.Create();
        site.Configure("silent_after: 3s, severity: critical", sinks: await OnCall.Sink(onCall));
        Reading[] readings = [.. Feed.Spread("pump", seed: 1, (50, 1)).Concat(Feed.Spread("fan", seed: 2, (100, 1))).OrderBy(reading => reading.Time)];
        site.Send(readings);

        var daemon = site.Start();

        var series = Assert.Single((await onCall.WaitFor("firing", site)).Alerts);
        var feed = Assert.Single((await onCall.WaitFor("firing", site, "FeedSilent")).Alerts);
        Assert.Equal(("pump", "silent"), (series.Labels["series"], series.Labels["kind"]));
        Assert.Equal(new Dictionary<string, string> { ["alertname"] = "FeedSilent", ["monitor"] = "plant", ["severity"] = "critical" }, feed.Labels);
        Assert.Equal([1], (await daemon.Metrics()).Values("feed_silent"));
        Assert.Equal(await Feed.Replay(readings, site.ConfigPath), site.Events());

        await daemon.Ctl("mute", "*", "--for", "1h");
        await onCall.WaitFor("resolved", site, "FeedSilent");

        // The time of the last value is saved, so no new one is needed.
        await daemon.Ctl("unmute", "*");
        await daemon.Stop();
        await site.Start().WaitFor("the feed to be missed again", metrics => metrics.Values("feed_silent") is [1]);
    }
}
