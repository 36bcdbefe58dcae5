using System.Collections.Concurrent;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

/// <summary>
/// Takes partitions over and hands them on. An assigned partition is paused until it is open, and whatever casts doubt on an open one
/// closes it and opens it again. It lives on the consumer's thread, which never waits for an opening.
/// </summary>
internal sealed partial class Assignment : IDisposable
{
    private const int OpeningsAtOnce = 4;

    private static readonly TimeSpan RestAfterRefusedRelay = TimeSpan.FromSeconds(3);

    private readonly IConsumer<Ignore, Ignore> client;
    private readonly IAdminClient admin;
    private readonly KafkaClients clients;
    private readonly StartFrom startFrom;
    private readonly OwnedPartitions owned;
    private readonly ConnectionWatch connection;
    private readonly RecreationWatch recreations;
    private readonly StallReport stalls;
    private readonly SemaphoreSlim openingTurns = new(OpeningsAtOnce);
    private readonly ConcurrentDictionary<string, int> firstPartitionCounts = [];
    private readonly Dictionary<SourcePartition, Opening> openings = [];
    private readonly Dictionary<SourcePartition, PartitionFeed> feeds = [];

    // Nothing is known to have ended these, so they keep firing.
    private readonly Dictionary<SourcePartition, OpenIncident[]> outOfSight = [];
    private readonly List<PartitionFeed> unannounced = [];
    private PipelineContext context;
    private PartitionOpener opener;
    private long openingSince;

    public Assignment(IConsumer<Ignore, Ignore> client, KafkaClients clients, StartFrom startFrom, OwnedPartitions owned, ConnectionWatch connection, PipelineContext context)
    {
        (this.client, this.clients, this.startFrom, this.owned, this.connection, this.context) = (client, clients, startFrom, owned, connection, context);
        admin = new DependentAdminClientBuilder(client.Handle).Build();
        recreations = new RecreationWatch(admin, context.Time);
        stalls = new StallReport(connection, context.Log);
        opener = new PartitionOpener(client, admin, clients, startFrom, firstPartitionCounts, context);
    }

    public Dictionary<SourcePartition, PartitionFeed>.ValueCollection Feeds => feeds.Values;

    public bool IsOpening => openings.Count > 0;

    public static SourcePartition SourceOf(TopicPartition partition) => new(partition.Topic, partition.Partition);

    public PartitionFeed? Find(string topic, int partition) => feeds.GetValueOrDefault(new SourcePartition(topic, partition));

    /// <summary>For a partition that the consumer has brought something of. One that is assigned but not open is paused, and its opening seeks back.</summary>
    public PartitionFeed? FeedOrPause(string topic, int partition)
    {
        var feed = Find(topic, partition);
        if (feed is null && new TopicPartition(topic, partition) is var closed && client.Assignment.Contains(closed))
        {
            client.Pause([closed]);
        }

        return feed;
    }

    /// <summary>The group has spoken, so whatever else this instance once had is another's now.</summary>
    public void Take(IEnumerable<TopicPartition> partitions)
    {
        Open([.. partitions.Select(SourceOf)]);
        outOfSight.Keys.Where(source => !openings.ContainsKey(source)).ToList().ForEach(source => outOfSight.Remove(source));
        Show();
    }

    /// <param name="partitions">Any partitions; those not owned are passed over.</param>
    /// <param name="save">False when another instance may own them already.</param>
    /// <param name="keepInView">Their incidents keep firing here until it is known who has them.</param>
    public void Release(IReadOnlyList<SourcePartition> partitions, bool save, bool keepInView)
    {
        stalls.Forget(partitions);
        Close(partitions, save, keepInView);
    }

    public void ReleaseAll(bool save, bool keepInView) => Release([.. feeds.Keys, .. openings.Keys], save, keepInView);

    /// <summary>Opens every assigned partition under another configuration, after their release.</summary>
    public void Reopen(PipelineContext next)
    {
        (context, opener) = (next, new PartitionOpener(client, admin, clients, startFrom, firstPartitionCounts, next));
        Open([.. client.Assignment.Select(SourceOf)]);
    }

    /// <summary>Called several times a second.</summary>
    public void Tend()
    {
        if (context.SideTopics.RelayFault is { } fault)
        {
            SourcePartition[] scattering = [.. feeds.Values.Where(feed => feed.Worker.State.Scatters).Select(feed => feed.Worker.Source)];
            Close(scattering, save: false, keepInView: true);
            context.SideTopics.RenewRelay();
            Open(scattering, setback: (fault, RestAfterRefusedRelay));
        }

        CloseAndOpen([.. feeds.Values.Where(feed => feed.MustOpenAgain).Select(feed => feed.Worker.Source)]);
        CloseAndOpen(recreations.Find(feeds.Values.Select(feed => feed.Worker)));
        List<TopicPartition> resumed = [];
        foreach (var feed in feeds.Values)
        {
            if (feed.Tend(connection.IsConnected))
            {
                resumed.Add(feed.Partition);
            }
        }

        foreach (var (source, opening) in openings.Where(entry => entry.Value.Attempts.IsCompleted).ToList())
        {
            if (Start(source, opening.Attempts.GetAwaiter().GetResult()) is { } started)
            {
                resumed.Add(started.Partition);
            }
        }

        WakeLeaders(resumed);
        Announce();
        ReportStalls();
    }

    public void Dispose()
    {
        // An abandoned attempt may still be using the client.
        for (int turn = 0; turn < OpeningsAtOnce; turn++)
        {
            openingTurns.Wait();
        }

        openingTurns.Dispose();
        admin.Dispose();
    }

    [LoggerMessage(LogLevel.Information, "Reading {Partitions}; {Series} series restored in {Seconds:0.00} s.")]
    private static partial void LogTaken(ILogger logger, string partitions, int series, double seconds);

    private void CloseAndOpen(List<SourcePartition> partitions)
    {
        if (partitions.Count > 0)
        {
            var stepsBack = partitions.ToDictionary(source => source, source => feeds[source].StepBack);
            Close(partitions, save: true, keepInView: true);
            Open(partitions, stepsBack);
        }
    }

    private void Open(IReadOnlyList<SourcePartition> partitions, Dictionary<SourcePartition, StepBack?>? stepsBack = null, (string, TimeSpan)? setback = null)
    {
        openingSince = openings.Count == 0 ? context.Time.GetTimestamp() : openingSince;
        var (by, topics) = (opener, new ConcurrentDictionary<string, TopicFacts>());
        foreach (var source in partitions)
        {
            // Only a partition that the client knows can be paused, and asking for its cached ends makes it known.
            var partition = new TopicPartition(source.Topic, source.Partition);
            client.GetWatermarkOffsets(partition);
            client.Pause([partition]);
            if (by.IsWanted(source.Topic))
            {
                openings[source] = new Opening(source, cancellation => by.Open(source, topics, stepsBack?[source], cancellation), openingTurns, context.Time, setback);
            }
        }

        ReportStalls();
    }

    private PartitionFeed? Start(SourcePartition source, OpenedPartition opened)
    {
        var partition = new TopicPartition(source.Topic, source.Partition);
        try
        {
            Librdkafka.Seek(client, partition, opened.State.NextOffset, opened.State.LeaderEpoch);
        }
        catch (KafkaException error) when (!error.Error.IsFatal)
        {
            // The client has yet to begin fetching it.
            return null;
        }

        client.Resume([partition]);
        openings[source].Dispose();
        openings.Remove(source);
        outOfSight.Remove(source);
        context.Store.Loaded(source);
        recreations.StartOver();
        unannounced.Add(feeds[source] = new PartitionFeed(new PartitionWorker(source, opened.State, opened.Slots, context), client, admin, context));
        Show();
        return feeds[source];
    }

    // librdkafka does not wake a broker's thread for a resumed partition, so an idle one sleeps on for up to a second. Any request to that broker wakes it.
    private void WakeLeaders(List<TopicPartition> resumed)
    {
        if (resumed.Count > 0)
        {
            var questions = resumed.Select(partition => new TopicPartitionOffsetSpec { TopicPartition = partition, OffsetSpec = OffsetSpec.Latest() });
            _ = admin.ListOffsetsAsync(questions, new ListOffsetsOptions { RequestTimeout = KafkaClients.Patience });
        }
    }

    private void Close(IReadOnlyList<SourcePartition> partitions, bool save, bool keepInView)
    {
        List<PartitionFeed> leaving = [];
        foreach (var source in partitions)
        {
            if (openings.Remove(source, out var opening))
            {
                opening.Dispose();
                context.Store.Release(source);
            }
            else if (feeds.Remove(source, out var feed))
            {
                leaving.Add(feed);
            }

            if (!keepInView)
            {
                outOfSight.Remove(source);
            }
        }

        // What its worker has no room for is read again by the next owner.
        leaving.ForEach(feed => feed.Flush(mayWait: false));
        unannounced.RemoveAll(leaving.Contains);
        try
        {
            Task.WhenAll(leaving.Select(feed => feed.Worker.ReleaseAsync(save))).GetAwaiter().GetResult();
            foreach (var worker in leaving.Where(_ => keepInView).Select(feed => feed.Worker))
            {
                outOfSight[worker.Source] = worker.State.OpenIncidents();
            }
        }
        finally
        {
            Show();
        }

        leaving.ForEach(feed => feed.StoreOffset());
    }

    private void Show() => owned.Show(feeds.Values, outOfSight.Values.SelectMany(incidents => incidents));

    // One line for all that were assigned together, unless some are held up.
    private void Announce()
    {
        if (unannounced.Count > 0 && openings.Values.All(opening => opening.Problem is not null))
        {
            string names = StallReport.Describe(unannounced.Select(feed => feed.Worker.Source));
            var (series, seconds) = (unannounced.Sum(feed => feed.Worker.RestoredSeries), context.Time.GetElapsedTime(openingSince).TotalSeconds);
            LogTaken(context.Log, names, series, seconds);
            unannounced.Clear();
        }
    }

    private void ReportStalls()
    {
        var causes = openings.Select(entry => (entry.Key, Cause: entry.Value.Problem)).Concat(feeds.Select(entry => (entry.Key, Cause: entry.Value.StallCause(connection.Cause))));
        stalls.Update([.. causes.Where(entry => entry.Cause is not null).Select(entry => (entry.Key, entry.Cause!))], IsOpening, source => feeds.GetValueOrDefault(source)?.IsBeingRead == true);
    }
}
