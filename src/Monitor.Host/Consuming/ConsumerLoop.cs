using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Host.State;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Consuming;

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
    private readonly CancellationToken stop;
    private PipelineContext context;
    private Error? fatal;
    private long flushedAt;
    private long tendedAt;

    public ConsumerLoop(KafkaOptions kafka, KafkaClients clients, ConnectionWatch connection, OwnedPartitions owned, PipelineContext context, CancellationToken stop)
    {
        (this.context, this.stop) = (context, stop);
        Connection = connection;
        client = new ConsumerBuilder<Ignore, Ignore>(ConsumerSettings.Of(kafka, clients))
            .SetKeyDeserializer(key)
            .SetValueDeserializer(value)
            .SetLogHandler((_, message) => clients.Log(message))
            .SetErrorHandler((_, error) => OnError(error))
            .SetStatisticsHandler((_, json) => connection.OnStatistics(json))
            .SetPartitionsAssignedHandler((_, partitions) => OnAssigned(partitions))
            .SetPartitionsRevokedHandler((_, partitions) => OnTakenAway(partitions, isLost: false))
            .SetPartitionsLostHandler((_, partitions) => OnTakenAway(partitions, isLost: true))
            .Build();
        assignment = new Assignment(client, new DependentAdminClientBuilder(client.Handle).Build(), kafka.StartFrom, owned, context.Time, context.Log);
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
    public void Reconfigure(Func<PipelineContext> replace)
    {
        var before = context.Subscriptions;
        assignment.ReleaseAll(save: true);
        context = replace();
        assignment.Reopen(client.Assignment, context, stop);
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
            // Without a broker, saying goodbye would only wait for the session's time-out.
            if (Connection.IsConnected)
            {
                client.Close();
            }
        }
    }

    public void Dispose()
    {
        assignment.Dispose();
        client.Dispose();
    }

    [LoggerMessage(LogLevel.Information, "Handed over {Partitions}.")]
    private static partial void LogRevoked(ILogger logger, string partitions);

    [LoggerMessage(LogLevel.Warning, "The group gave this instance up for dead, and it has lost {Partitions}. They go on from their last checkpoints.")]
    private static partial void LogLost(ILogger logger, string partitions);

    [LoggerMessage(LogLevel.Warning, "Their state stays in this instance's file. If another instance has joined the group, it starts afresh and pages again: several need 'store: kafka'.")]
    private static partial void LogStateStays(ILogger logger);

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

        if (result is null)
        {
            return false;
        }

        if (assignment.Find(result.Topic, result.Partition) is not { } feed)
        {
            assignment.Ignore(result.TopicPartition);
        }
        else if (result.IsPartitionEOF)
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

        assignment.ReopenRecreated(context, stop);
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

    private List<TopicPartitionOffset> OnAssigned(List<TopicPartition> partitions)
    {
        Connection.OnAssigning();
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
            if (!isLost && context.State.Store.Kind == StoreKind.Sqlite)
            {
                LogStateStays(context.Log);
            }
        }
    }
}
