using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class ReloadTests
{
    private static readonly Reading[] Pump = Feed.Spread("pump", seed: 1, (600, 1), (200, 5));

    [Theory]
    [InlineData("sqlite")]
    [InlineData("none")]
    public async Task A_new_budget_and_sink_keep_the_history_and_a_bad_file_changes_nothing(string store)
    {
        using var site = await Deployment.Create();
        site.Configure(store: store);
        site.Send(Pump[..600]);
        var daemon = site.Start();
        await daemon.WaitForReadings(600);

        site.Configure("false_alarm_evry: 1y", store: store);
        daemon.Process.Send(Signal.HangUp);
        Assert.Contains("Did you mean 'false_alarm_every'?", await daemon.Process.WaitForLog("was not reloaded"));
        Assert.Equal(0, (await daemon.Metrics()).Sum("config_last_reload_successful"));

        site.Configure("false_alarm_every: 1y", sinks: $"file: {{ path: '{site.EventsPath}' }}", store: store);
        daemon.Process.Send(Signal.HangUp);
        await daemon.Process.WaitForLog("Reloaded");
        site.Send(Pump[600..]);

        var metrics = await daemon.WaitForReadings(800);
        Assert.Equal((1, 800), (metrics.Sum("config_last_reload_successful"), metrics.Sum("observations_total")));
        Assert.Equal(["pump firing variance"], File.ReadLines(site.EventsPath).InShort());
    }

    [Fact]
    public async Task A_reload_waits_for_the_broker_and_keeps_incidents_in_view()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure();
        site.Send(Pump);
        var daemon = site.Start();
        await daemon.WaitFor("the incident", metrics => metrics.Sum("incident_open") == 1);
        broker.GoDown();
        await daemon.WaitFor("the outage", metrics => metrics.Sum("kafka_connected") == 0);

        daemon.Process.Send(Signal.HangUp);
        await daemon.Process.WaitForLog("takes effect once Kafka can be reached");

        Assert.Equal(1, (await daemon.Metrics()).Sum("incident_open"));
        broker.ComeUp();
        await daemon.Process.WaitForLog("Reloaded");
    }

    [Fact]
    public async Task A_renamed_monitor_leaves_no_metric_behind()
    {
        using var site = await Deployment.Create();
        site.Configure();
        site.Send(Pump);
        var daemon = site.Start();
        await daemon.WaitForReadings(800);

        File.WriteAllText(site.ConfigPath, File.ReadAllText(site.ConfigPath).Replace("name: plant", "name: works"));
        daemon.Process.Send(Signal.HangUp);
        await Wait.Until("the incident to close", () => site.Events().InShort().Length == 2);

        var metrics = await daemon.WaitFor("the incident to go", metrics => metrics.Sum("incident_open") == 0);
        Assert.DoesNotContain("\"plant\"", metrics.Text);
        Assert.Equal([0], metrics.Values("observations_total", "monitor=works"));
    }

    [Fact]
    public async Task A_new_transform_restarts_the_series_and_closes_their_incidents()
    {
        using var site = await Deployment.Create();
        site.Configure();
        site.Send(Pump);
        var daemon = site.Start();
        await daemon.WaitForReadings(800);

        site.Configure("transform: diff");
        daemon.Process.Send(Signal.HangUp);

        await daemon.Process.WaitForLog("The series of monitor plant start afresh");
        await Wait.Until("the incident to close", () => site.Events().InShort().Length == 2);
        Assert.Equal(["pump firing variance", "pump resolved variance expired"], site.Events().InShort());
        Assert.Equal(0, (await daemon.Metrics()).Sum("series"));
    }
}
