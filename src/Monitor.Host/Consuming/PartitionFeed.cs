using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Partitions;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Consuming;

/// <summary>The consumer thread's side of a partition: it fills batches, and pauses the partition when its worker has no room for them.</summary>
internal sealed partial class PartitionFeed(PartitionWorker worker, IConsumer<Ignore, Ignore> client, PipelineContext context)
{
    // A pause throws away what was prefetched, so a worker that is merely busy is waited for.
    private static readonly TimeSpan WaitBeforePausing = TimeSpan.FromMilliseconds(25);
    private static readonly TimeSpan AskForEndEvery = TimeSpan.FromSeconds(5);

    private readonly TopicPartition partition = new(worker.Source.Topic, worker.Source.Partition);

    // Holds the few batches that were on their way when the partition was paused.
    private readonly Queue<RecordBatch> refused = [];
    private RecordBatch? filling;
    private long nextOffset = worker.DoneOffset;
    private long storedOffset = -1;
    private long endOfLog = -1;
    private long endAskedAt;

    // The end of the log as it once was. Passing it counts as catching up, even for a feed that never has a quiet moment.
    private long goal = -1;

    // Until something arrives, the client's idea of the log's end may date from an earlier ownership.
    private bool hasFetched;

    public PartitionWorker Worker => worker;

    /// <summary>The offset that the consumer is expected to bring next.</summary>
    public long NextOffset => nextOffset;

    public PartitionStatus Status => worker.Status(Volatile.Read(ref endOfLog) is var end and >= 0 ? end : null);

    public void Add(long offset, long timestampMs, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isTombstone)
    {
        if (offset != nextOffset)
        {
            Jump(offset);
        }

        if (filling?.HasRoomFor(key.Length + value.Length) == false)
        {
            Flush();
        }

        (filling ??= new RecordBatch()).Add(offset, timestampMs, key, value, isTombstone);
        nextOffset = offset + 1;
    }

    public void ReachEnd(long offset)
    {
        if (offset != nextOffset)
        {
            Jump(offset);
        }

        Volatile.Write(ref endOfLog, offset);
        (filling ??= new RecordBatch()).EndOfLog = nextOffset = offset;
        Flush();
    }

    public void Flush()
    {
        if (filling is not { } batch)
        {
            return;
        }

        (filling, hasFetched) = (null, true);
        if (goal >= 0 && nextOffset >= goal)
        {
            (batch.EndOfLog, goal) = (nextOffset, -1);
        }

        if (refused.Count > 0 || !worker.TryQueue(batch, WaitBeforePausing))
        {
            refused.Enqueue(batch);
            client.Pause([partition]);
        }
    }

    /// <summary>Called several times a second.</summary>
    public void Tend()
    {
        bool wasPaused = refused.Count > 0;
        while (refused.TryPeek(out var batch) && worker.TryQueue(batch, TimeSpan.Zero))
        {
            refused.Dequeue();
        }

        if (wasPaused && refused.Count == 0)
        {
            client.Resume([partition]);
        }

        if (refused.Count == 0 && filling is null && worker.IsCheckpointDue && new RecordBatch() is var wake && !worker.TryQueue(wake, TimeSpan.Zero))
        {
            wake.Dispose();
        }

        ForLagFigures(NoteEndOfLog);
        StoreOffset();
    }

    /// <summary>The group's commits only serve lag monitors: the offset that counts is in the checkpoint.</summary>
    public void StoreOffset()
    {
        if (worker.DoneOffset is var done && done != storedOffset)
        {
            ForLagFigures(() => client.StoreOffset(new TopicPartitionOffset(partition, storedOffset = done)));
        }
    }

    /// <summary>Hands the worker what is left, if it has room. Whatever it does not get is read again by the next owner.</summary>
    public void Finish(bool handOver)
    {
        if (handOver)
        {
            Flush();
        }

        // A pause outlives the assignment.
        if (refused.Count > 0)
        {
            client.Resume([partition]);
        }
    }

    private static void ForLagFigures(Action ask)
    {
        try
        {
            ask();
        }
        catch (KafkaException error) when (!error.Error.IsFatal)
        {
            // The figures catch up with the next record.
        }
    }

    [LoggerMessage(LogLevel.Error, "{Count} records of topic {Topic}, partition {Partition} were deleted by the broker before they were read: offsets {First} to {Last}.")]
    private static partial void LogGap(ILogger logger, long count, string topic, int partition, long first, long last);

    [LoggerMessage(LogLevel.Warning, "Topic {Topic}, partition {Partition} has gone back from offset {From} to {To}, as a re-created topic does. Its series go on from there.")]
    private static partial void LogRewind(ILogger logger, string topic, int partition, long from, long to);

    private void NoteEndOfLog()
    {
        long end = client.GetWatermarkOffsets(partition).High;

        // A paused partition is not fetched, so its end is not learnt on the way.
        if (refused.Count > 0 && context.Time.GetElapsedTime(endAskedAt) >= AskForEndEvery)
        {
            endAskedAt = context.Time.GetTimestamp();
            end = client.QueryWatermarkOffsets(partition, TimeSpan.FromMilliseconds(200)).High;
        }

        Volatile.Write(ref endOfLog, Math.Max(end, endOfLog));
        goal = goal < 0 && hasFetched ? end : goal;
    }

    // Compaction and transactions leave holes too; records are lost only below the start of the log.
    private void Jump(long offset)
    {
        if (offset < nextOffset)
        {
            LogRewind(context.Log, partition.Topic, worker.Source.Partition, nextOffset, offset);
            Flush();
            (filling, goal, endOfLog) = (new RecordBatch { FollowsRewind = true }, -1, -1);
        }
        else if (Math.Min(offset, client.GetWatermarkOffsets(partition).Low) is var start && start > nextOffset)
        {
            context.Metrics.LostRecords(partition.Topic, start - nextOffset);
            LogGap(context.Log, start - nextOffset, partition.Topic, worker.Source.Partition, nextOffset, start - 1);
        }
    }
}
