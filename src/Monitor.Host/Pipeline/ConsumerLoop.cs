using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.State;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Pipeline;

/// <summary>The group member: it polls, and sorts records into their partitions' batches. One thread makes every call.</summary>
internal sealed partial class ConsumerLoop : IDisposable
{
    private const int RecordsBetweenLooksAtTheClock = 256;

    private static readonly TimeSpan FlushEvery = TimeSpan.FromMilliseconds(10);
    private static readonly TimeSpan TendEvery = TimeSpan.FromMilliseconds(50);

    private readonly CopyingDeserializer key = new();
    private readonly CopyingDeserializer value = new();
    private readonly IConsumer<Ignore, Ignore> client;
    private readonly Assignment assignment;
    private PipelineContext context;
    private Error? fatal;
    private long flushedAt;
    private long tendedAt;

    public ConsumerLoop(KafkaOptions kafka, KafkaClients clients, ConnectionWatch connection, OwnedPartitions owned, PipelineContext context, CancellationToken stop)
    {
        this.context = context;
        Connection = connection;
        client = new ConsumerBuilder<Ignore, Ignore>(Configure(kafka, clients))
            .SetKeyDeserializer(key)
            .SetValueDeserializer(value)
            .SetLogHandler((_, message) => clients.Log(message))
            .SetErrorHandler((_, error) => OnError(error))
            .SetStatisticsHandler((_, json) => connection.OnStatistics(json))
            .SetPartitionsAssignedHandler((_, partitions) => OnAssigned(partitions, stop))
            .SetPartitionsRevokedHandler((_, partitions) => OnTakenAway(partitions, isLost: false))
            .SetPartitionsLostHandler((_, partitions) => OnTakenAway(partitions, isLost: true))
            .Build();
        assignment = new Assignment(client, kafka.StartFrom, owned, context.Log);
        client.Subscribe(context.Subscriptions);
    }

    private ConnectionWatch Connection { get; }

    /// <summary>Polls until it is interrupted. Throws whatever must stop the daemon.</summary>
    public void Run(Func<bool> isInterrupted)
    {
        while (!isInterrupted())
        {
            int records = 0;
            while (records < RecordsBetweenLooksAtTheClock && Poll(TimeSpan.Zero))
            {
                records++;
            }

            bool isIdle = records < RecordsBetweenLooksAtTheClock;
            if (IsTime(ref flushedAt, FlushEvery) || isIdle)
            {
                foreach (var feed in assignment.Feeds)
                {
                    feed.Flush();
                }
            }

            if (IsTime(ref tendedAt, TendEvery))
            {
                Tend();
            }

            if (isIdle)
            {
                Poll(TendEvery);
            }
        }
    }

    /// <summary>Saves every partition and opens it again under another configuration, without leaving the group.</summary>
    public void Reconfigure(Func<PipelineContext> replace, CancellationToken stop)
    {
        var before = context.Subscriptions;
        assignment.ReleaseAll(save: true);
        context = replace();
        foreach (var position in assignment.Take(client.Assignment, context, stop))
        {
            // They differ where a checkpoint failed, or a held-up worker left records behind.
            if (client.Position(position.TopicPartition) != position.Offset)
            {
                client.Seek(position);
            }
        }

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
            assignment.ReleaseAll(save: fatal is null);
        }
        finally
        {
            client.Close();
        }
    }

    public void Dispose()
    {
        assignment.Dispose();
        client.Dispose();
    }

    private static Dictionary<string, string> Configure(KafkaOptions kafka, KafkaClients clients)
    {
        Dictionary<string, string> defaults = new()
        {
            // With librdkafka's one second, a full prefetch queue leaves the consumer idle most of the time.
            ["fetch.queue.backoff.ms"] = "10",
            ["fetch.wait.max.ms"] = "50",
            ["topic.metadata.refresh.interval.ms"] = "10000",
        };
        if (kafka.UsesClassicGroup)
        {
            // State moves only with the partitions that must move, and a dead instance leaves its series unwatched only briefly.
            defaults["partition.assignment.strategy"] = "cooperative-sticky";
            defaults["session.timeout.ms"] = "10000";
            defaults["heartbeat.interval.ms"] = "1000";
        }

        return clients.Configure(defaults, new()
        {
            ["group.id"] = kafka.GroupId,
            ["enable.auto.offset.store"] = "false",
            ["enable.partition.eof"] = "true",
            ["auto.offset.reset"] = "earliest",
            ["statistics.interval.ms"] = "1000",
            ["dotnet.consumer.consume.result.fields"] = "timestamp,topic",
        });
    }

    [LoggerMessage(LogLevel.Information, "Handed over {Partitions}.")]
    private static partial void LogRevoked(ILogger logger, string partitions);

    [LoggerMessage(LogLevel.Warning, "The group gave this instance up for dead, and it has lost {Partitions}. They go on from their last checkpoints.")]
    private static partial void LogLost(ILogger logger, string partitions);

    private bool Poll(TimeSpan timeout)
    {
        ConsumeResult<Ignore, Ignore>? result;
        try
        {
            result = client.Consume(timeout);
        }
        catch (ConsumeException error) when (!error.Error.IsFatal && error.Error.Code != ErrorCode.Local_Fatal)
        {
            Connection.OnConsumeError(error.Error, error.ConsumerRecord?.Topic);
            return false;
        }

        if (result is null || assignment.Find(result.Topic, result.Partition) is not { } feed)
        {
            return result is not null;
        }

        if (result.IsPartitionEOF)
        {
            feed.ReachEnd(result.Offset);
        }
        else
        {
            var timestamp = result.Message.Timestamp;
            feed.Add(result.Offset, timestamp.Type == TimestampType.NotAvailable ? -1 : timestamp.UnixTimestampMs, key.Bytes, value.Bytes, value.WasNull);
        }

        return true;
    }

    private void Tend()
    {
        if (fatal is not null)
        {
            throw new KafkaException(fatal);
        }

        context.SideTopics.ThrowIfBroken();
        foreach (var task in assignment.Feeds.Select(feed => feed.Worker.Running).Concat(context.Pumps.Select(pump => pump.Running)).Where(task => task.IsCompleted))
        {
            task.GetAwaiter().GetResult();
        }

        foreach (var feed in assignment.Feeds)
        {
            feed.Tend();
        }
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
    }

    private List<TopicPartitionOffset> OnAssigned(List<TopicPartition> partitions, CancellationToken stop)
    {
        var positions = assignment.Take(partitions, context, stop);
        Connection.OnAssigned(anything: partitions.Count > 0);
        return positions;
    }

    private void OnTakenAway(List<TopicPartitionOffset> taken, bool isLost)
    {
        List<TopicPartition> partitions = [.. taken.Select(position => position.TopicPartition).Where(partition => assignment.Find(partition.Topic, partition.Partition) is not null)];

        // Only a shared store can have a new owner whose checkpoint this one would overwrite.
        assignment.Release(partitions.Select(Assignment.SourceOf), save: !isLost || context.State.Store.Kind != StoreKind.Kafka);
        if (partitions.Count > 0)
        {
            (isLost ? LogLost : (Action<ILogger, string>)LogRevoked)(context.Log, Assignment.Describe(partitions));
        }
    }
}
