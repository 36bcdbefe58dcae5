using Confluent.Kafka;
using Monitor.Host.Monitors;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Consuming;

/// <summary>The partitions that this instance owns, as the page, the metrics and the sinks see them.</summary>
internal sealed class OwnedPartitions : IFleet
{
    // A turn's array must stay off the large object heap, whose collections are slow in a large fleet.
    private const int SeriesPerTurn = 512;

    private volatile PartitionFeed[] feeds = [];
    private volatile OpenIncident[] outOfSight = [];

    public IReadOnlyList<PartitionStatus> Statuses => [.. feeds.Select(feed => feed.Status)];

    public IReadOnlyList<TopicPartitionOffset> Positions => [.. feeds.Select(feed => new TopicPartitionOffset(feed.Partition, feed.Worker.DoneOffset))];

    public IReadOnlyList<PartitionFeed> Feeds => feeds;

    /// <param name="owned">The partitions that are open.</param>
    /// <param name="lastSeen">The incidents of those that are out of sight, and that no other instance is known to have.</param>
    public void Show(IEnumerable<PartitionFeed> owned, IEnumerable<OpenIncident> lastSeen) => (outOfSight, feeds) = ([.. lastSeen], [.. owned]);

    /// <summary>Names a partition whose store does not answer. It is null while all can be saved.</summary>
    public string? StoreProblem => feeds.Select(feed => feed.Worker.StoreProblem is { } problem ? $"the state of {feed.Worker.Source} cannot be saved: {problem}" : null)
        .FirstOrDefault(problem => problem is not null);

    public void SaveAgain() => Array.ForEach(feeds, feed => feed.Worker.SaveAgain());

    /// <summary>Offers an action to each partition that holds series of its monitor, and returns those.</summary>
    /// <param name="action">The action.</param>
    /// <param name="stored">Told, on a worker's thread, how many series it has reached in a partition.</param>
    public List<SourcePartition> Offer(OperatorAction action, Action<SourcePartition, int> stored)
    {
        List<PartitionWorker> workers = [.. feeds.Select(feed => feed.Worker).Where(worker => worker.State.Find(action.Monitor) is { Role: not TopicRole.Scatter })];
        workers.ForEach(worker => worker.Actions.Offer(action, reached => stored(worker.Source, reached)));
        return workers.ConvertAll(worker => worker.Source);
    }

    /// <summary>A monitor's series, by partition. What changes in a series may be read only inside its worker's gate.</summary>
    public IEnumerable<(PartitionWorker Worker, TrackedSeries[] Series)> SeriesOf(string monitor) => feeds.Select(feed => feed.Worker)
        .Where(worker => worker.State.Find(monitor) is { Role: not TopicRole.Scatter })
        .Select(worker => (worker, Read(worker, state => state.Find(monitor)!.Table.Series.ToArray())));

    public IEnumerable<SeriesSnapshot> Series()
    {
        foreach (var worker in feeds.Select(feed => feed.Worker))
        {
            foreach (var table in worker.State.Monitors.Select(monitor => monitor.Table))
            {
                foreach (var turn in Read(worker, _ => table.Series.ToArray()).Chunk(SeriesPerTurn))
                {
                    foreach (var snapshot in Read(worker, _ => Array.ConvertAll(turn, series => SnapshotOf(table.Monitor.Name, series))))
                    {
                        yield return snapshot;
                    }
                }
            }
        }
    }

    public IReadOnlyList<OpenIncident> OpenIncidents() => [.. feeds.SelectMany(feed => Read(feed.Worker, state => state.OpenIncidents())), .. outOfSight];

    public IReadOnlyList<OpenIncident> OpenIncidentsAsTold() => [.. feeds.SelectMany(feed => Read(feed.Worker, state => state.Incidents.Open.ToArray())), .. outOfSight];

    public IReadOnlyList<AlertEvent> LiveIncidents() => [.. OpenIncidents().Where(incident => incident.Live).Select(incident => incident.Latest)];

    /// <summary>The endings of incidents that were accepted within a backlog and still last.</summary>
    public IReadOnlyList<AlertEvent> MissedFaults() => [.. feeds.SelectMany(feed => Read(feed.Worker, state => state.Missed.Shown.ToArray()))];

    public IReadOnlyList<AlertEvent> RecentEvents() =>
    [
        .. feeds.SelectMany(feed => Read(feed.Worker, state => state.Incidents.Recent.Reverse().ToArray()))
            .OrderByDescending(alert => alert.Change.DetectedTime).Take(IncidentBook.KeptEvents),
    ];

    public SeriesDetail? Find(string monitor, string series) =>
        feeds.Select(feed => Read(feed.Worker, state => Describe(state.Find(monitor), series))).FirstOrDefault(detail => detail is not null);

    private static SeriesDetail? Describe(MonitorState? state, string name)
    {
        if (state?.Table.Find(name) is not { } series)
        {
            return null;
        }

        var monitor = state.Route.Monitor;
        return new SeriesDetail(
            SnapshotOf(monitor.Name, series), series.Options.Detection.Transform, series.Detector.GetHistory(),
            [.. series.Events.Select(change => new AlertEvent(monitor.Name, name, change))])
        {
            Actions = series.Actions,
            Present = [.. series.Detector.OpenIncidents],
            Life = series.Life.IsEmpty ? null : series.Life.ToLife(),
            Chart = series.Chart,
        };
    }

    private static SeriesSnapshot SnapshotOf(string monitor, TrackedSeries series) => new(monitor, series.Name, series.Status)
    {
        MutedUntil = series.MutedUntil,
        Gate = series.Gate?.Status,
        ExpectedBy = series.Silence?.ExpectedBy,
    };

    private static T Read<T>(PartitionWorker worker, Func<PartitionState, T> read)
    {
        using var _ = worker.Gate.Enter();
        return read(worker.State);
    }
}
