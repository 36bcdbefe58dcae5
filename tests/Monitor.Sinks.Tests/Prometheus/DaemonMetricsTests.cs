using System.Text;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Prometheus;
using Monitor.Sinks.Tests.Http;

namespace Monitor.Sinks.Tests.Prometheus;

public sealed class DaemonMetricsTests : IDisposable
{
    private readonly DaemonMetrics metrics = new("test");

    [Fact]
    public async Task The_cap_keeps_the_series_it_has_and_never_hides_an_incident()
    {
        await Scrape(new ListedFleet(["b", "c"]));

        string[] page = await Scrape(new ListedFleet(["a", "b", "c"], new OpenIncident(Incidents.Firing(at: null, series: "a"), Live: true)));

        Assert.Equal(["b", "c"], SeriesIn(page, "sigmawatch_kurtosis"));
        Assert.Equal(["a"], SeriesIn(page, "sigmawatch_incident_open"));
        Assert.Contains("sigmawatch_series_unexported{monitor=\"plant\"} 1", page);
        Assert.Contains("sigmawatch_expected_false_alarms_per_day{monitor=\"plant\"} 0.75", page);
    }

    [Fact]
    public async Task What_is_no_longer_owned_disappears_and_a_backlog_incident_never_shows()
    {
        await Scrape(new ListedFleet(["a"], new OpenIncident(Incidents.Firing(at: null, series: "a"), Live: true)));

        string[] page = await Scrape(new ListedFleet(["b"], new OpenIncident(Incidents.Firing(at: null, series: "b"), Live: false)));

        Assert.Equal(["b"], SeriesIn(page, "sigmawatch_kurtosis"));
        Assert.Empty(SeriesIn(page, "sigmawatch_incident_open"));
    }

    [Theory]
    [InlineData(0, "")]
    [InlineData(2, "2")]
    public async Task Only_a_successor_has_an_escalation(int escalation, string label)
    {
        var alert = Incidents.Firing(at: null, series: "a");

        string[] page = await Scrape(new ListedFleet(["a"], new OpenIncident(alert with { Change = alert.Change with { Escalation = escalation } }, Live: true)));

        Assert.Contains($"sigmawatch_incident_open{{monitor=\"plant\",series=\"a\",kind=\"variance\",direction=\"up\",sigmawatch_escalation=\"{label}\"}} 1", page);
    }

    [Fact]
    public async Task Counters_are_born_at_zero()
    {
        metrics.DeclareMonitor("plant", ["malformed"]);

        string[] page = await Scrape(new ListedFleet([]));

        Assert.Contains("sigmawatch_events_total{monitor=\"plant\",kind=\"kurtosis\",status=\"firing\"} 0", page);
        Assert.Contains("sigmawatch_rejected_total{monitor=\"plant\",reason=\"malformed\"} 0", page);
    }

    public void Dispose() => metrics.Dispose();

    private static IEnumerable<string> SeriesIn(string[] page, string metric) =>
        page.Where(line => line.StartsWith(metric + "{", StringComparison.Ordinal)).Select(line => line.Split('"')[3]).Order();

    private async Task<string[]> Scrape(IFleet fleet) => Encoding.UTF8.GetString(
        (await metrics.ScrapeAsync(() => new DaemonStatus { Fleet = fleet, MaxExportedSeries = 2, Monitors = [("plant", 0)] }, CancellationToken.None)).Span).Split('\n');

    private sealed class ListedFleet(string[] names, params OpenIncident[] incidents) : IFleet
    {
        public IEnumerable<SeriesSnapshot> Series() => names.Select(name => new SeriesSnapshot("plant", name, new SeriesStatus { Kurtosis = 3, FalseAlarmsPerDay = 0.25 }));

        public IReadOnlyList<OpenIncident> OpenIncidents() => incidents;

        public IReadOnlyList<AlertEvent> RecentEvents() => [];

        public SeriesDetail? Find(string monitor, string series) => null;
    }
}
