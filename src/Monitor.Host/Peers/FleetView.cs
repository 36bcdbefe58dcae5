using Monitor.Host.Consuming;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Peers;

/// <summary>The series of all instances, for one request on one thread. It remembers whom it could not reach.</summary>
internal sealed class FleetView : IFleet
{
    public const string ReportPath = "internal/v1/report";
    public const string SeriesPath = "internal/v1/series";
    public const string IncidentsPath = "internal/v1/incidents";
    public const string ToldIncidentsPath = "internal/v1/told-incidents";
    public const string DetailPath = "internal/v1/detail";

    private static readonly TimeSpan PatienceForAReport = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan PatienceForAList = TimeSpan.FromSeconds(10);

    private readonly IFleet own;
    private readonly PeerClient? client;
    private readonly IReadOnlyList<SourcePartition>? expected;
    private readonly Dictionary<Peer, InstanceReport> reports = [];
    private readonly List<string> failures = [];
    private readonly Dictionary<(string, string), SeriesDetail?> details = [];
    private List<SeriesSnapshot[]>? peersSeries;

    /// <param name="own">This instance's series.</param>
    /// <param name="report">How it is doing.</param>
    /// <param name="expected">The partitions that hold series, or null if they are not known.</param>
    /// <param name="peers">The other instances.</param>
    /// <param name="client">Asks them.</param>
    public FleetView(IFleet own, InstanceReport report, IReadOnlyList<SourcePartition>? expected, IReadOnlyList<Peer>? peers = null, PeerClient? client = null)
    {
        (this.own, Own, this.expected, this.client) = (own, report, expected, client);
        foreach (var (peer, answer) in Ask<InstanceReport>(peers ?? [], ReportPath, PatienceForAReport))
        {
            // Another process may have the address of one that was killed.
            if (answer?.Instance == peer.Instance)
            {
                reports[peer] = answer;
            }
        }
    }

    public InstanceReport Own { get; }

    /// <summary>The peers that have answered every question so far.</summary>
    public IReadOnlyDictionary<Peer, InstanceReport> Peers => reports;

    public IEnumerable<InstanceReport> Reports => reports.Values.Prepend(Own);

    /// <summary>Whether an instance in reach has every partition.</summary>
    public bool IsWhole => Unseen() is [];

    /// <summary>Why what was asked so far may lack series, as sentences.</summary>
    public IReadOnlyList<string> Gaps
    {
        get
        {
            string cause = Own.Obstacle is { } obstacle ? $" This instance is not ready: {obstacle}." : "";
            return Unseen() switch
            {
                [] => failures,
                null => [.. failures, $"The partitions are not known yet, so series and incidents may be missing.{cause}"],
                var unseen => [.. failures, $"No instance in reach has the partitions {StallReport.Describe(unseen)}, so series and incidents may be missing.{cause}"],
            };
        }
    }

    public IEnumerable<SeriesSnapshot> Series() => own.Series().Concat((peersSeries ??= AskAll<SeriesSnapshot[]>(SeriesPath)).SelectMany(list => list));

    public IReadOnlyList<OpenIncident> OpenIncidents() => WithThoseOfPeers(own.OpenIncidents(), IncidentsPath);

    public IReadOnlyList<OpenIncident> OpenIncidentsAsTold() => WithThoseOfPeers(own.OpenIncidentsAsTold(), ToldIncidentsPath);

    /// <summary>This instance's alone. The journal has those of all.</summary>
    public IReadOnlyList<AlertEvent> RecentEvents() => own.RecentEvents();

    public SeriesDetail? Find(string monitor, string series)
    {
        if (!details.TryGetValue((monitor, series), out var detail))
        {
            detail = own.Find(monitor, series) ?? AskAll<SeriesDetail>(DetailPath + SeriesAddress.Query(monitor, series)).FirstOrDefault();
            details[(monitor, series)] = detail;
        }

        return detail;
    }

    /// <summary>Gives a test of whether a partition may hold series, and no instance in reach has it.</summary>
    public Func<SourcePartition, bool> OutOfSight()
    {
        var seen = Reports.SelectMany(report => report.Partitions).ToHashSet();
        var wanted = expected?.ToHashSet();
        return partition => !seen.Contains(partition) && wanted?.Contains(partition) != false;
    }

    // While a partition changes hands, two instances may show its incidents.
    private IReadOnlyList<OpenIncident> WithThoseOfPeers(IReadOnlyList<OpenIncident> here, string path) =>
        reports.Count == 0 ? here : [.. here.Concat(AskAll<OpenIncident[]>(path).SelectMany(list => list)).DistinctBy(incident => incident.Id)];

    private List<SourcePartition>? Unseen() => expected?.Except(Reports.SelectMany(report => report.Partitions)).ToList();

    private List<T> AskAll<T>(string path)
        where T : class => [.. Ask<T>([.. reports.Keys], path, PatienceForAList).Select(reply => reply.Answer).OfType<T>()];

    private List<(Peer Peer, T? Answer)> Ask<T>(IReadOnlyList<Peer> peers, string path, TimeSpan patience)
        where T : class
    {
        List<(Peer, T?)> answers = [];
        foreach (var (peer, question) in peers.Select(peer => (peer, client!.GetAsync<T>(peer, path, patience))).ToList())
        {
            try
            {
                answers.Add((peer, question.GetAwaiter().GetResult()));
            }
            catch (IOException failure)
            {
                reports.Remove(peer);
                failures.Add($"The instance at {peer} {failure.Message}.");
            }
        }

        return answers;
    }
}
