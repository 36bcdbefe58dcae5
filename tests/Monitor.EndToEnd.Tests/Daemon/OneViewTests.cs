using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Monitor.EndToEnd.Tests.Alerting;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class OneViewTests
{
    private const string Token = "a token";

    [Fact]
    public async Task Either_instance_answers_for_both_and_names_one_that_it_cannot_reach()
    {
        using var site = await Deployment.Create(partitions: 2);
        await site.Cluster.CreateTopic("state-actions");
        site.Configure(store: "kafka", checkpointEvery: "100ms");
        site.Folder.Write("sigmawatch.yaml", File.ReadAllText(site.ConfigPath).Replace("http: {", $"http: {{ token: {Token},", StringComparison.Ordinal));
        site.Cluster.Produce(site.InputTopic, Enumerable.Range(0, 4).SelectMany(i => Burst.Old($"pump-{i}", i).Onset.Select(reading => reading.In(i % 2))));
        Instance[] daemons = [site.Start(), site.Start()];
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Bearer", Token) } };
        async Task<string> Get(Instance daemon, string path) => await http.GetStringAsync(new Uri(await daemon.Address(), path));
        await Task.WhenAll(daemons.Select(daemon => daemon.WaitFor("its own two series alone", metrics => metrics.Sum("series") == 2 && metrics.Sum("consumer_lag_records") == 0)));

        foreach (var daemon in daemons)
        {
            await Wait.Until("the whole view", async () => (await Get(daemon, "/")).Contains("<h1>4 open incidents</h1>", StringComparison.Ordinal), () => site.Logs);
            Assert.Equal(4, (int)JsonNode.Parse(await Get(daemon, "/api/v1/series"))!["total"]!);
            Assert.Equal(HttpStatusCode.Unauthorized, await daemon.StatusOf("/internal/v1/series"));
        }

        foreach (string series in new[] { "pump-0", "pump-1" })
        {
            string query = $"?monitor=plant&series={series}";
            Assert.Equal(await Get(daemons[0], "/api/v1/history" + query), await Get(daemons[1], "/api/v1/history" + query));
            Assert.All(await Task.WhenAll(daemons.Select(daemon => Get(daemon, "/series" + query))), page => Assert.Contains("Variance rose", page, StringComparison.Ordinal));
        }

        await Wait.Until("the record", async () => (int)JsonNode.Parse(await Get(daemons[0], "/api/v1/events"))!["total"]! == site.Events().Count);
        string lost = (await daemons[1].Address()).Authority;
        daemons[1].Process.Kill();
        string overview = await Get(daemons[0], "/");

        Assert.Contains($"The instance at {lost}", overview, StringComparison.Ordinal);
        Assert.Contains("<h1>4 open incidents", overview, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Without_the_right_to_the_journal_all_else_works_and_the_log_says_so_once()
    {
        using var site = await Deployment.Create(withJournal: false);
        Assert.SkipWhen(site.Cluster.Embedded is null, "Only the embedded broker can be told to refuse a topic.");
        site.Cluster.Embedded!.CreateTopic(site.JournalTopic, 1);
        site.Cluster.Embedded.Forbid(site.JournalTopic);
        site.Configure("groups: [{ name: unit, series: '*' }]", store: "kafka");
        site.Send(Enumerable.Range(0, 4).SelectMany(i => Burst.Old($"pump-{i}", i).Onset));
        var daemon = site.Start();

        var metrics = await daemon.WaitForReadings(4 * 750);

        Assert.Equal((1, 0), (metrics.Sum("ready"), metrics.Sum("sink_failures_total")));
        Assert.Equal(4, site.Events().InShort().Count(told => told.Contains("firing", StringComparison.Ordinal)));
        Assert.Single(daemon.Process.Errors, line => line.Contains(site.JournalTopic, StringComparison.Ordinal));
        Assert.Contains("There is no journal", await daemon.Get("/history"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_watched_configuration_is_reloaded_when_its_link_is_swapped()
    {
        using var site = await Deployment.Create();
        void Publish(string version, string monitor)
        {
            site.Configure(monitor);
            File.Move(site.ConfigPath, site.Folder.PathOf(version));
            File.CreateSymbolicLink(site.ConfigPath, site.Folder.PathOf(version));
        }

        Publish("first", "");
        var daemon = site.Start("--watch-config");
        await daemon.WaitUntilReady();

        Publish("faulty", "no_such_key: 1");
        await daemon.Process.WaitForLog("was not reloaded");
        Publish("second", "severity: critical");
        await daemon.Process.WaitForLog("Reloaded the configuration");

        Assert.Equal(1, (await daemon.Metrics()).Sum("config_last_reload_successful"));
    }
}
