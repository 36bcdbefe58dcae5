using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Alerting;

/// <summary>What a real Alertmanager hears after a kill and after a hand-over.</summary>
public sealed class ResendTests
{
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
}
