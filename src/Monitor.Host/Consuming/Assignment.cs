using System.Runtime.CompilerServices;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;

namespace Monitor.Host.Consuming;

/// <summary>Takes partitions over and hands them on. It lives on the consumer's thread.</summary>
internal sealed partial class Assignment(IConsumer<Ignore, Ignore> client, IAdminClient admin, StartFrom startFrom, OwnedPartitions owned, TimeProvider time, ILogger log) : IDisposable
{
    private readonly RecreationWatch recreations = new(admin, time);
    private readonly HashSet<TopicPartition> unwanted = [];
    private readonly Dictionary<SourcePartition, PartitionFeed> feeds = [];
    private readonly Dictionary<string, int> firstPartitionCounts = [];
    private PartitionFeed? latest;

    public Dictionary<SourcePartition, PartitionFeed>.ValueCollection Feeds => feeds.Values;

    public static SourcePartition SourceOf(TopicPartition partition) => new(partition.Topic, partition.Partition);

    /// <summary>Records come in long runs from one partition, so the last answer is nearly always the next.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PartitionFeed? Find(string topic, int partition) =>
        latest?.Worker.Source is { } source && source.Partition == partition && source.Topic == topic
            ? latest
            : latest = feeds.GetValueOrDefault(new SourcePartition(topic, partition));

    /// <summary>Returns where each partition is to be read from.</summary>
    public List<TopicPartitionOffset> Take(IReadOnlyList<TopicPartition> partitions, PipelineContext context, CancellationToken cancellation)
    {
        var opener = new PartitionOpener(client, admin, startFrom, firstPartitionCounts, context);
        long start = context.Time.GetTimestamp();
        int series = 0;
        recreations.StartOver();
        List<TopicPartitionOffset> positions = [];
        foreach (var partition in partitions)
        {
            var worker = opener.Open(SourceOf(partition), cancellation);
            positions.Add(new TopicPartitionOffset(partition, worker?.DoneOffset ?? Offset.End));
            if (worker is not null)
            {
                feeds[worker.Source] = new PartitionFeed(worker, client, context);
                series += worker.State.Monitors.Sum(monitor => monitor.Table.Series.Count);
                if (unwanted.Remove(partition))
                {
                    client.Resume([partition]);
                }
            }
        }

        owned.Show(feeds.Values);
        if (Describe(partitions.Where(partition => feeds.ContainsKey(SourceOf(partition)))) is { Length: > 0 } names && log.IsEnabled(LogLevel.Information))
        {
            double seconds = context.Time.GetElapsedTime(start).TotalSeconds;
            LogTaken(log, names, series, seconds);
        }

        return positions;
    }

    /// <summary>Opens assigned partitions again, after their release.</summary>
    public void Reopen(IReadOnlyList<TopicPartition> partitions, PipelineContext context, CancellationToken cancellation)
    {
        // They differ where a checkpoint failed, a held-up worker left records behind, or the topic is a new one.
        foreach (var position in Take(partitions, context, cancellation).Where(position => client.Position(position.TopicPartition) != position.Offset))
        {
            client.Seek(position);
        }
    }

    public void ReopenRecreated(PipelineContext context, CancellationToken cancellation)
    {
        if (recreations.Find(feeds.Values.Select(feed => feed.Worker)) is { Count: > 0 } recreated)
        {
            Release(recreated, save: true);
            Reopen([.. recreated.Select(source => new TopicPartition(source.Topic, source.Partition))], context, cancellation);
        }
    }

    /// <summary>Stops fetching a partition that no monitor reads, which a pattern can bring.</summary>
    public void Ignore(TopicPartition partition)
    {
        if (unwanted.Add(partition))
        {
            client.Pause([partition]);
        }
    }

    /// <param name="partitions">Any partitions; those not owned are passed over.</param>
    /// <param name="save">False when another instance may own them already.</param>
    public void Release(IEnumerable<SourcePartition> partitions, bool save)
    {
        PartitionFeed[] leaving = [.. partitions.Select(feeds.GetValueOrDefault).OfType<PartitionFeed>()];
        foreach (var feed in leaving)
        {
            feed.Finish(save);
            feeds.Remove(feed.Worker.Source);
        }

        latest = null;
        try
        {
            Task.WhenAll(leaving.Select(feed => feed.Worker.ReleaseAsync(save))).GetAwaiter().GetResult();
        }
        finally
        {
            owned.Show(feeds.Values);
        }

        Array.ForEach(leaving, feed => feed.StoreOffset());
    }

    public void ReleaseAll(bool save) => Release([.. feeds.Keys], save);

    public void Dispose() => admin.Dispose();

    public static string Describe(IEnumerable<TopicPartition> partitions) => string.Join("; ", partitions.GroupBy(partition => partition.Topic)
        .Select(topic => $"{topic.Key} [{string.Join(", ", topic.Select(partition => partition.Partition.Value).Order())}]"));

    [LoggerMessage(LogLevel.Information, "Reading {Partitions}; {Series} series restored in {Seconds:0.00} s.")]
    private static partial void LogTaken(ILogger logger, string partitions, int series, double seconds);
}
