using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;
using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Page;
using Monitor.Host.Page.Site;
using Monitor.Host.Peers;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Tests.Page;

/// <summary>The page and the API on loopback, over series that the test makes up.</summary>
internal sealed class TestSite : IFleet, IDisposable
{
    public static readonly SourcePartition Partition = new("readings", 0);

    private readonly List<SeriesDetail> series = [];
    private readonly List<AlertEvent> open = [];
    private readonly WebApplication server;

    public TestSite()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        server = builder.Build();
        Alarms = new AlarmArchive(this, TimeProvider.System);
        Status = new InstanceReport { IsConnected = true, Partitions = [Partition] };
        PageEndpoints.Map(server, () => new SiteView(new FleetView(this, Status, [Partition]), Record, Alerts, Alarms), () => Token);
        server.StartAsync().GetAwaiter().GetResult();
        Client = new HttpClient { BaseAddress = new Uri(server.Urls.Single()) };
    }

    public HttpClient Client { get; }

    public AlarmArchive Alarms { get; }

    public InstanceReport Status { get; set; }

    public EventRecord Record { get; } = new();

    public AlertSettings Alerts { get; set; } = new([], null);

    public string? Token { get; set; }

    public void Add(string name, SeriesHistory history, ChangeEvent? change = null, bool? isRestless = null)
    {
        var status = new SeriesStatus { State = change is null ? SeriesState.Calm : SeriesState.Changed, Count = history.Values.Count, Kurtosis = double.NaN, IsRestless = isRestless };
        series.Add(new SeriesDetail(new SeriesSnapshot("plant", name, status), Transform.None, history, []));
        if (change is not null)
        {
            open.Add(new AlertEvent("plant", name, change));
        }
    }

    public void Mute(string name, string comment)
    {
        var (detail, until) = (Find("plant", name)!, Samples.Start.AddDays(1));
        series[series.IndexOf(detail)] = detail with
        {
            Snapshot = detail.Snapshot with { Status = detail.Snapshot.Status with { IsMuted = true }, MutedUntil = until },
            Actions = [new TakenAction(ActionKind.Mute, Samples.Start, until, comment, 0, 0)],
        };
    }

    public void Hold(string name, SeriesHistory history) =>
        series[series.FindIndex(detail => detail.Snapshot.Series == name)] = Find("plant", name)! with { History = history };

    public Task<HttpResponseMessage> Get(string path) => Client.GetAsync(path, TestContext.Current.CancellationToken);

    public Task<string> Text(string path) => Client.GetStringAsync(path, TestContext.Current.CancellationToken);

    public async Task<JsonNode> Json(string path) => JsonNode.Parse(await Text(path))!;

    public IEnumerable<SeriesSnapshot> Series() => series.Select(detail => detail.Snapshot);

    public IReadOnlyList<OpenIncident> OpenIncidents() => [.. open.Select(alert => new OpenIncident(alert, Live: true))];

    public IReadOnlyList<AlertEvent> RecentEvents() => open;

    public SeriesDetail? Find(string monitor, string name) => series.Find(detail => detail.Snapshot.Monitor == monitor && detail.Snapshot.Series == name);

    public void Dispose()
    {
        Client.Dispose();
        Alarms.Dispose();
        ((IDisposable)server).Dispose();
    }
}
