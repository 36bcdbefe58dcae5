using Microsoft.Extensions.Logging;
using Monitor.Host.Consuming;
using Monitor.Host.Journal;
using Monitor.Host.Kafka;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Outputs;
using Monitor.Host.Partitions;
using Monitor.Host.Peers;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Kafka;
using Monitor.Sinks.Outbox;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Daemon;

/// <summary>The parts that last as long as the process, and the pipeline that each configuration makes of them.</summary>
internal sealed class Wiring : IDisposable
{
    private static readonly TimeSpan WaitForJournalTopic = TimeSpan.FromSeconds(15);

    private readonly SinkOpener sinks;
    private readonly IStateStore store;
    private readonly SideTopics sideTopics;
    private readonly FeedWatch feeds;
    private readonly SemaphoreSlim checkpointTurn = new(1);
    private readonly SemaphoreSlim cores = new(Environment.ProcessorCount);
    private volatile DaemonOptions options;
    private volatile PipelineContext? pipeline;

    /// <exception cref="StateRefusedException">The store cannot be used.</exception>
    public Wiring(DaemonOptions options, IEventSink stdout, TimeProvider time, ILogger log)
    {
        (this.options, Time, Log) = (options, time, log);
        Librdkafka.Load();
        Clients = new KafkaClients(options.Kafka.BootstrapServers, options.Kafka.GroupId, options.Kafka.Properties, log)
        {
            Lease = new Lease(ClientSettings.LeaseLength(options.Kafka), time),
            UsesTransactions = options.Kafka.UsesTransactions,
        };
        Connection = new ConnectionWatch(options.Kafka, log);
        Topics = new TopicKeeper(Clients, Connection, Owned.SaveAgain, time, log);
        sinks = new SinkOpener(stdout, Clients, time, log);
        store = options.State.Store.Open(Clients);
        sideTopics = new SideTopics(Clients, Metrics, time, log);
        feeds = new FeedWatch(Owned, () => ObstacleToReading is null, time);
        Relay = options.State.Store.Kind == StoreKind.Kafka ? new ActionRelay(Clients, options.State.Store.ActionsTopic, Owned, time) : null;
        Actions = new ActionDispatcher(Owned, Relay, Clients, time);
        Journal = new EventJournal(EventJournal.OpenStore(options.State.Store, Clients), () => Options.State.KeepEvents, time, log)
        {
            DoubtRefusalsFor = options.State.Store.Kind == StoreKind.Kafka ? WaitForJournalTopic : TimeSpan.Zero,
        };
        Peers = new PeerDirectory(Clients.GroupId, () => Options.Http.Token, time);
        PeerClient = new PeerClient(() => Options.Http.Token, time);
        Census = new PartitionCensus(() => (Options.Routes, Options.OwnTopics.Select(topic => topic.Name).ToHashSet()));
    }

    public DaemonOptions Options => options;

    public TimeProvider Time { get; }

    public ILogger Log { get; }

    public KafkaClients Clients { get; }

    public ConnectionWatch Connection { get; }

    public TopicKeeper Topics { get; }

    public DaemonMetrics Metrics { get; } = new(ProductVersion.Text);

    public OwnedPartitions Owned { get; } = new();

    /// <summary>Null unless the state is in Kafka, which several instances need.</summary>
    public ActionRelay? Relay { get; }

    public ActionDispatcher Actions { get; }

    public EventJournal Journal { get; }

    public PeerDirectory Peers { get; }

    public PeerClient PeerClient { get; }

    public PartitionCensus Census { get; }

    /// <summary>Why this instance is not ready, or null.</summary>
    public string? Obstacle => ObstacleToReading ?? Owned.StoreProblem;

    private string? ObstacleToReading => Connection.Obstacle ?? (Clients.Lease.IsHeld ? null : Lease.Lapsed);

    public DaemonStatus Status() => new()
    {
        Fleet = Owned,
        IsConnected = Connection.IsConnected,
        IsReady = Obstacle is null,
        MaxExportedSeries = options.MaxExportedSeries,
        Monitors = [.. pipeline?.MonitorLogs.Select(monitor => (monitor.Key, monitor.Value.ScatteredSeries)) ?? []],
        Snapshots = [.. SnapshotMatches().Select(match => (match.Monitor, match.Held, match.Met))],
        SilenceLimits = [.. options.Routes.Select(route => route.Monitor).Where(monitor => monitor.FeedSilentAfter is not null).Select(monitor => (monitor.Name, monitor.FeedSilentAfter!.Value))],
        Feeds = LookAtFeeds(),
        MissedFaults = Owned.MissedFaults(),
        Partitions = Owned.Statuses,
        Sinks = [.. pipeline?.Pumps.Select(pump => (pump.Name, pump.CountWaiting())) ?? []],
        FailingSinks = [.. pipeline?.Pumps.Where(pump => pump.IsFailing).Select(pump => pump.Name) ?? []],
    };

    public IEnumerable<SnapshotMatch> SnapshotMatches() => options.Routes.Select(route => route.Monitor).Where(monitor => monitor.Snapshot is not null)
        .Select(monitor => SnapshotMatch.Of(monitor, Owned.SeriesOf(monitor.Name).SelectMany(partition => partition.Series)));

    public InstanceReport Report()
    {
        var (status, open) = (Status(), Owned.Feeds);
        return new InstanceReport
        {
            Instance = Peers.Instance,
            Partitions = [.. open.Select(feed => feed.Worker.Source)],
            Obstacle = Obstacle,
            IsConnected = status.IsConnected,
            IsCatchingUp = open.Any(feed => !feed.Worker.Actions.IsPastReplay),
            Lag = status.Partitions.Sum(partition => partition.Lag) ?? 0,
            Feeds = status.Feeds,
            FailingSinks = status.FailingSinks,
        };
    }

    /// <summary>Asks every other instance how it is doing, which may take seconds.</summary>
    /// <param name="monitor">The monitor whose partitions the view should have, or null for all.</param>
    public FleetView LookAtFleet(string? monitor = null) => new(Owned, Report(), Census.Partitions(monitor), Peers.Peers, PeerClient);

    /// <summary>The work beside the consumer. Each blocks a thread until it is stopped.</summary>
    public IEnumerable<Action<CancellationToken>> Listeners(int port)
    {
        yield return Journal.Follow;
        yield return stop => Census.Run(Clients, stop);
        if (Relay is { } relay)
        {
            yield return relay.Listen;
            yield return stop => Peers.Run(Clients, Options.State.Store.ActionsTopic, () => Options.Http.PeerAt(port), stop);
        }
    }

    /// <summary>Replaces the pipeline. No partition may be open under the old one.</summary>
    public PipelineContext Connect(DaemonOptions next, int port)
    {
        StopPumps();
        options = next;
        Topics.Watch(next.OwnTopics, [.. next.Routes.SelectMany(route => route.Subscriptions).Where(TopicName.IsValid).Distinct()]);
        Metrics.KeepMonitors([.. next.Routes.Select(route => route.Monitor.Name)]);
        if (next.Routes.Any(route => route.DeadLetterTopic is not null))
        {
            Metrics.ForSink(SideTopics.DeadLetterSink);
        }

        var pumps = new PumpContext(next.Sinks.OutboxLimit, Reminders, Clients.Lease, Metrics, Time, Log);
        return pipeline = new PipelineContext
        {
            Routes = next.Routes,
            MonitorLogs = next.Routes.ToDictionary(route => route.Monitor.Name, route => new MonitorLog(route.Monitor.Name, Metrics, Time, Log)),
            OwnTopics = next.OwnTopics.Select(topic => topic.Name).ToHashSet(),
            Pumps = [.. OpenSinks(next, port).Select(entry => new SinkPump(entry.Name, entry.Sink, pumps))],
            State = next.State,
            Store = store,
            Journal = Journal,
            CheckpointTurn = checkpointTurn,
            Cores = cores,
            SideTopics = sideTopics,
            Metrics = Metrics,
            Time = Time,
            Log = Log,
        };
    }

    public void Dispose()
    {
        StopPumps();
        Relay?.Dispose();
        Journal.Dispose();
        PeerClient.Dispose();
        sideTopics.Dispose();
        store.Dispose();
        checkpointTurn.Dispose();
        cores.Dispose();
        Metrics.Dispose();
    }

    private IEnumerable<(string Name, IEventSink Sink)> OpenSinks(DaemonOptions next, int port)
    {
        foreach (var (name, sink) in sinks.Open(next.Sinks, next.AlertingFor, next.Http.PageAt(port)))
        {
            yield return (name, sink is IRemindingSink pager ? new UpsetGate(pager, Journal, alert => next.GroupOf(alert) is not null, next.AlertingFor, Time) : sink);
        }

        yield return (JournalSink.Name, new JournalSink(Journal, next.GroupOf, Time));
    }

    private IReadOnlyList<FeedStatus> LookAtFeeds() => feeds.Look(options.Routes.Select(route => route.Monitor));

    private IReadOnlyList<AlertEvent> Reminders() => [.. Owned.LiveIncidents(), .. Owned.MissedFaults(), .. LookAtFeeds().Select(feed => feed.Alert)];

    private void StopPumps() => Task.WaitAll([.. pipeline?.Pumps.Select(pump => pump.DisposeAsync().AsTask()) ?? []]);
}
