using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Partitions;
using Monitor.Sinks.Kafka;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Consuming;

/// <summary>The consumer thread's side of a partition: it fills batches, and pauses the partition when its worker has no room for them.</summary>
internal sealed partial class PartitionFeed(PartitionWorker worker, IConsumer<Ignore, Ignore> client, IAdminClient admin, PipelineContext context)
{
    private const int MostWaits = 20;

    private static readonly TimeSpan WaitBeforePausing = TimeSpan.FromMilliseconds(25);

    private readonly TopicPartition partition = new(worker.Source.Topic, worker.Source.Partition);

    // Holds the few batches that were on their way when the partition was paused.
    private readonly Queue<RecordBatch> refused = [];
    private readonly FetchWatch fetches = new(context.Time);
    private readonly LogEnds ends = new(admin, new TopicPartition(worker.Source.Topic, worker.Source.Partition), context.Time);
    private RecordBatch? filling;
    private long nextOffset = worker.DoneOffset;
    private int? leaderEpoch = worker.State.LeaderEpoch;
    private long storedOffset = -1;
    private long endOfLog = -1;
    private long lostUpTo;
    private bool isFallingOff;
    private bool isLogInDoubt;

    // The end of the log as it once was. Passing it counts as catching up, even for a feed that never has a quiet moment.
    private long goal = -1;

    // Until something arrives, the client's idea of the log's end may date from an earlier ownership.
    private bool hasFetched;

    public PartitionWorker Worker => worker;

    public TopicPartition Partition => partition;

    /// <summary>Set once the consumer has brought an offset that it had passed.</summary>
    public StepBack? StepBack { get; private set; }

    /// <summary>Nothing more is taken until an opening has compared the log with what was read.</summary>
    public bool MustOpenAgain { get; private set; }

    public bool IsBeingRead => hasFetched && !fetches.IsStalled;

    public PartitionStatus Status => worker.Status(Volatile.Read(ref endOfLog) is var end and >= 0 ? end : null);

    public void Add(long offset, int? epoch, long timestampMs, ReadOnlySpan<byte> key, ReadOnlySpan<byte> value, bool isTombstone)
    {
        // A record from a later leader than the last one that was read is a new record, whatever its offset.
        if ((offset != nextOffset || isLogInDoubt) && !Jump(offset, isNewFromHere: epoch > leaderEpoch))
        {
            return;
        }

        if (filling is not null && (epoch != leaderEpoch || !filling.HasRoomFor(key.Length + value.Length)))
        {
            Flush();
        }

        (filling ??= new RecordBatch { LeaderEpoch = epoch }).Add(offset, timestampMs, key, value, isTombstone);
        (nextOffset, leaderEpoch) = (offset + 1, epoch);
    }

    public void ReachEnd(long offset)
    {
        if ((offset != nextOffset || isLogInDoubt) && !Jump(offset, isNewFromHere: true))
        {
            return;
        }

        Volatile.Write(ref endOfLog, offset);
        (filling ??= new RecordBatch()).EndOfLog = nextOffset = offset;
        Flush();
    }

    /// <summary>Every broker is down, and the log may have lost its tail when they are back. The partition stays in view until it is next heard of.</summary>
    public void DoubtLog() => isLogInDoubt = true;

    public void Refused(Error error) => fetches.Refusal = error.Explain(partition.Topic);

    /// <summary>Null unless it cannot be fetched.</summary>
    /// <param name="connectionFailure">The latest failure to talk to any broker.</param>
    public string? StallCause(string connectionFailure) => !fetches.IsStalled ? null
        : fetches.Refusal ?? (isFallingOff ? "its records are deleted before they can be fetched" : $"its leader does not answer ({connectionFailure})");

    /// <param name="mayWait">False for a partition that is being closed.</param>
    public void Flush(bool mayWait = true)
    {
        if (filling is not { } batch)
        {
            return;
        }

        (filling, hasFetched, isFallingOff) = (null, true, false);
        fetches.Heard();
        if (goal >= 0 && nextOffset >= goal)
        {
            (batch.EndOfLog, goal) = (nextOffset, -1);
        }

        if (refused.Count > 0 || !(mayWait ? WaitForRoom(batch) : worker.TryQueue(batch, TimeSpan.Zero)))
        {
            refused.Enqueue(batch);
            client.Pause([partition]);
        }
    }

    /// <summary>Called several times a second. Says whether it has resumed the partition.</summary>
    public bool Tend(bool isConnected)
    {
        bool wasPaused = refused.Count > 0;
        while (refused.TryPeek(out var batch) && worker.TryQueue(batch, TimeSpan.Zero))
        {
            refused.Dequeue();
        }

        bool resumes = wasPaused && refused.Count == 0;
        if (resumes)
        {
            client.Resume([partition]);
        }

        if (refused.Count == 0 && filling is null && worker.NeedsWaking && new RecordBatch() is var wake && !worker.TryQueue(wake, TimeSpan.Zero))
        {
            wake.Dispose();
        }

        // Silence says nothing of a paused partition, or while no broker at all answers.
        if (refused.Count > 0 || !isConnected)
        {
            fetches.Heard();
        }
        else if (fetches.ShouldAsk())
        {
            // This starts its fetching afresh, so the client tells of its end again.
            client.Pause([partition]);
            client.Resume([partition]);
        }

        ForLagFigures(NoteEndsOfLog);
        StoreOffset();
        return resumes;
    }

    /// <summary>The group's commits only serve lag monitors: the offset that counts is in the checkpoint.</summary>
    public void StoreOffset()
    {
        if (worker.DoneOffset is var done && done != storedOffset)
        {
            ForLagFigures(() => client.StoreOffset(new TopicPartitionOffset(partition, storedOffset = done)));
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

    // A pause throws away what was prefetched. That is worth it only if a core is free for another partition, or if this one's worker cannot go on.
    private bool WaitForRoom(RecordBatch batch)
    {
        for (int waits = 1; !worker.TryQueue(batch, WaitBeforePausing); waits++)
        {
            if (waits == MostWaits || context.Cores.CurrentCount > 0 || worker.IsHeldUp)
            {
                return false;
            }
        }

        return true;
    }

    private void NoteEndsOfLog()
    {
        var log = client.GetWatermarkOffsets(partition);

        // The ends of a paused or stalled partition are not learnt on the way.
        if ((refused.Count > 0 || fetches.IsStalled) && ends.Poll() is { } asked)
        {
            log = asked;
            isFallingOff |= CountLost(upTo: log.Low);
        }

        Volatile.Write(ref endOfLog, Math.Max(log.High, endOfLog));
        goal = goal < 0 && hasFetched ? log.High : goal;
    }

    // Compaction and transactions leave holes too; records are lost only below the start of the log.
    private bool Jump(long offset, bool isNewFromHere)
    {
        if (isLogInDoubt || offset < nextOffset)
        {
            if (!MustOpenAgain && offset < nextOffset)
            {
                StepBack = new StepBack(isNewFromHere ? offset : null, IsAtOpening: !hasFetched && filling is null);
            }

            (isLogInDoubt, MustOpenAgain) = (true, true);
            return false;
        }

        CountLost(upTo: Math.Min(offset, client.GetWatermarkOffsets(partition).Low));
        return true;
    }

    private bool CountLost(long upTo)
    {
        long first = Math.Max(nextOffset, lostUpTo);
        if (upTo > first)
        {
            lostUpTo = upTo;
            context.Metrics.LostRecords(partition.Topic, upTo - first);
            LogGap(context.Log, upTo - first, partition.Topic, worker.Source.Partition, first, upTo - 1);
        }

        return upTo > first;
    }
}
