using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

/// <summary>The group member: it polls, and sorts records into their partitions' batches. One thread makes every call.</summary>
internal sealed partial class ConsumerLoop : IDisposable
{
    private static readonly TimeSpan FlushEvery = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan TendEvery = TimeSpan.FromMilliseconds(50);

    private readonly IConsumer<Ignore, Ignore> client;
    private readonly RecordFetcher fetcher;
    private readonly Assignment assignment;
    private readonly Lease lease;
    private readonly LeaseKeeper leaseKeeper;
    private PipelineContext context;
    private Error? fatal;
    private int? recordsBeforeOutage;
    private long flushedAt;
    private long tendedAt;

    public ConsumerLoop(KafkaOptions kafka, KafkaClients clients, ConnectionWatch connection, OwnedPartitions owned, PipelineContext context)
    {
        (this.context, lease) = (context, clients.Lease);
        Connection = connection;
        client = new ConsumerBuilder<Ignore, Ignore>(ClientSettings.ForConsumer(kafka, clients))
            .SetLogHandler((_, message) =>
            {
                clients.Log(message);
                connection.OnLog(message);
            })
            .SetErrorHandler((_, error) => OnError(error))
            .SetStatisticsHandler((_, json) => connection.OnStatistics(json))
            .SetPartitionsAssignedHandler((_, partitions) => OnAssigned(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => OnTakenAway(partitions, isLost: false))
            .SetPartitionsLostHandler((_, partitions) => OnTakenAway(partitions, isLost: true))
            .Build();
        fetcher = new RecordFetcher(client);
        assignment = new Assignment(client, clients, kafka.StartFrom, owned, connection, context);
        leaseKeeper = new LeaseKeeper(lease, client, owned, context.Log);
        client.Subscribe(context.Subscriptions);
    }

    private ConnectionWatch Connection { get; }

    /// <summary>Polls until it is interrupted. Throws whatever must stop the daemon.</summary>
    public void Run(Func<bool> isInterrupted)
    {
        while (!isInterrupted())
        {
            var records = fetcher.TakeWaiting();
            bool isIdle = records.Length < RecordFetcher.MostRecords;
            Take(records);
            if (IsTime(ref flushedAt, FlushEvery) || isIdle)
            {
                foreach (var feed in assignment.Feeds)
                {
                    feed.Flush();
                }
            }

            if (IsTime(ref tendedAt, assignment.IsOpening ? FlushEvery : TendEvery))
            {
                Tend();
            }

            if (isIdle)
            {
                Take(fetcher.WaitForOne(assignment.IsOpening ? FlushEvery : TendEvery));
            }
        }
    }

    /// <summary>Saves every partition and opens it again under another configuration, without leaving the group.</summary>
    public void Reconfigure(Func<PipelineContext> replace)
    {
        var before = context.Subscriptions;
        assignment.ReleaseAll(save: true, keepInView: true);
        context = replace();
        assignment.Reopen(context);
        if (!before.SequenceEqual(context.Subscriptions))
        {
            client.Subscribe(context.Subscriptions);
        }
    }

    /// <summary>Drains and saves every partition, then leaves the group.</summary>
    public void Leave()
    {
        try
        {
            assignment.ReleaseAll(save: fatal is null, keepInView: false);
        }
        finally
        {
            leaseKeeper.Dispose();
            fetcher.Dispose();

            // Without a broker, saying goodbye would only wait for the session's time-out.
            if (Connection.IsConnected)
            {
                client.Close();
            }
        }
    }

    public void Dispose()
    {
        assignment.ReleaseAll(save: false, keepInView: false);
        assignment.Dispose();
        fetcher.Dispose();
        client.Dispose();
    }

    [LoggerMessage(LogLevel.Information, "Handed over {Partitions}.")]
    private static partial void LogRevoked(ILogger logger, string partitions);

    [LoggerMessage(LogLevel.Warning, "Lost {Partitions} without a hand-over, because {Cause}. They go on from their last checkpoints.")]
    private static partial void LogLost(ILogger logger, string partitions, string cause);

    [LoggerMessage(LogLevel.Warning, "Their state stays in this instance's file. If another instance has joined the group, it starts afresh and pages again: several need 'store: kafka'.")]
    private static partial void LogStateStays(ILogger logger);

    // Records that were fetched before an outage are beyond doubt. Doubting them would close their partitions until it is over.
    private void Take(ReadOnlySpan<FetchedRecord> records)
    {
        int trusted = Math.Min(records.Length, recordsBeforeOutage ?? records.Length);
        Distribute(records[..trusted]);
        if (recordsBeforeOutage is not null)
        {
            recordsBeforeOutage = null;
            foreach (var feed in assignment.Feeds)
            {
                feed.DoubtLog();
            }

            Distribute(records[trusted..]);
        }
    }

    private void Distribute(ReadOnlySpan<FetchedRecord> records)
    {
        PartitionFeed? feed = null;
        for (int i = 0; i < records.Length; i++)
        {
            var record = records[i];
            if (i == 0 || !record.IsOfSamePartition(records[i - 1]))
            {
                feed = record.Topic is { } topic ? assignment.FeedOrPause(topic, record.Partition) : null;
            }

            if (record.Code == ErrorCode.NoError)
            {
                feed?.Add(record.Offset, record.LeaderEpoch, record.TimestampMs, record.Key, record.Value, record.IsTombstone);
            }
            else if (record.Code == ErrorCode.Local_PartitionEOF)
            {
                feed?.ReachEnd(record.Offset);
            }
            else
            {
                OnFetchError(fetcher.ErrorOf(record), record.Topic, feed);
            }
        }
    }

    private void OnFetchError(Error error, string? topic, PartitionFeed? feed)
    {
        if (error.IsFatal)
        {
            throw new KafkaException(error);
        }

        if (feed is null)
        {
            Connection.OnConsumeError(error, topic);
        }
        else
        {
            feed.Refused(error);
        }
    }

    private void Tend()
    {
        if (fatal is not null)
        {
            throw new KafkaException(fatal);
        }

        foreach (var task in assignment.Feeds.Select(feed => feed.Worker.Running).Concat(context.Pumps.Select(pump => pump.Running)).Where(task => task.IsCompleted))
        {
            task.GetAwaiter().GetResult();
        }

        assignment.Tend();
    }

    private bool IsTime(ref long last, TimeSpan every)
    {
        long now = context.Time.GetTimestamp();
        bool isTime = context.Time.GetElapsedTime(last, now) >= every;
        last = isTime ? now : last;
        return isTime;
    }

    private void OnError(Error error)
    {
        if (error.IsFatal)
        {
            fatal = error;
        }
        else
        {
            Connection.OnError(error);
        }

        if (error.Code == ErrorCode.Local_AllBrokersDown)
        {
            recordsBeforeOutage ??= fetcher.Overtaken;
        }
    }

    // They are paused, so the offset only keeps the client from looking one up, whose late answer could overrule a seek.
    private List<TopicPartitionOffset> OnAssigned(List<TopicPartition> partitions)
    {
        assignment.Take(partitions);
        Connection.OnAssigned(anything: partitions.Count > 0);
        return [.. partitions.Select(partition => new TopicPartitionOffset(partition, 0))];
    }

    private void OnTakenAway(List<TopicPartitionOffset> taken, bool isLost)
    {
        List<SourcePartition> partitions = [.. taken.Select(position => Assignment.SourceOf(position.TopicPartition))];
        string names = StallReport.Describe(partitions.Where(partition => assignment.Find(partition.Topic, partition.Partition) is not null));
        bool stoodStill = !lease.IsHeld;

        // Only a shared store can have a new owner whose checkpoint this one would overwrite. After a freeze, that owner knows the incidents better.
        assignment.Release(partitions, save: !isLost || context.State.Store.Kind != StoreKind.Kafka, keepInView: isLost && !stoodStill);
        if (isLost)
        {
            Connection.OnLost();
        }

        if (names != "" && isLost)
        {
            LogLost(context.Log, names, stoodStill ? "this process stood still" : Connection.CauseOfLoss);
        }
        else if (names != "")
        {
            LogRevoked(context.Log, names);
            if (context.State.Store.Kind == StoreKind.Sqlite)
            {
                LogStateStays(context.Log);
            }
        }
    }
}
