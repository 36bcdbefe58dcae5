using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Monitor.Detectors.Streaming;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Outbox;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Partitions;

/// <summary>Analyses one partition's batches in order. It alone changes the partition's state; the workers of different partitions run in parallel.</summary>
internal sealed partial class PartitionWorker
{
    private const int QueuedBatches = 16;

    // One incident ends and another opens.
    private const int EventsPerChange = 2;

    private static readonly TimeSpan LookAgainAfter = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan RetryRecordAfter = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan WaitForSinks = TimeSpan.FromSeconds(3);

    private readonly PipelineContext context;
    private readonly Channel<RecordBatch> queue = Channel.CreateBounded<RecordBatch>(new BoundedChannelOptions(QueuedBatches) { SingleReader = true, SingleWriter = true });
    private readonly MonitorReader[] readers;
    private readonly EventOutbox[] outboxes;
    private readonly Checkpointer checkpointer;
    private readonly UpsetRelay upsets;
    private readonly List<AlertEvent> events = [];
    private readonly LogThrottle waitLog;
    private readonly SemaphoreSlim? cores;
    private volatile bool isStopping;
    private volatile bool isAbandoned;
    private volatile bool isHeldUp;
    private long queuedRecords;
    private long doneOffset;

    public PartitionWorker(SourcePartition source, PartitionState state, CheckpointSlots slots, PipelineContext context)
    {
        (Source, State, this.context, doneOffset) = (source, state, context, state.NextOffset);
        RestoredSeries = state.SeriesCount;
        var pending = new PendingWrites();
        readers = [.. state.Monitors.Select(monitor => new MonitorReader(monitor, source, context, pending))];
        outboxes = [.. context.Pumps.Select(pump => pump.Open(source, state.SavedOutboxes.FirstOrDefault(saved => saved.Sink == pump.Name)))];
        checkpointer = new Checkpointer(source, state, outboxes, pending, slots, context);
        upsets = new UpsetRelay(source, state, context);
        waitLog = new LogThrottle(context.Time, TimeSpan.FromMinutes(1));

        // A worker that may wait for a registry must not keep a core from the others meanwhile.
        cores = state.Monitors.Any(monitor => monitor.Route.Monitor.Messages.Registry is not null) ? null : context.Cores;
        Actions = new PartitionActions(source, state, Gate, checkpointer, PublishBetweenRecords, context);
        foreach (var table in state.Monitors.Select(monitor => monitor.Table))
        {
            table.Adopted = series => TakeOver(table.Monitor.Name, series);
        }

        PublishBetweenRecords(state.ApplySettings());
        Actions.CarryOutPending();
        Running = Task.Run(RunAsync);
    }

    public SourcePartition Source { get; }

    /// <summary>Other threads read it inside <see cref="Gate"/>.</summary>
    public PartitionState State { get; }

    public int RestoredSeries { get; }

    public Turnstile Gate { get; } = new();

    public PartitionActions Actions { get; }

    /// <summary>Ends when the partition is released, or with a fault that must stop the daemon.</summary>
    public Task Running { get; }

    /// <summary>The offset of the first record that has not been analysed.</summary>
    public long DoneOffset => Volatile.Read(ref doneOffset);

    /// <summary>An idle worker needs an empty batch to wake it for a checkpoint, an action or an upset.</summary>
    public bool NeedsWaking => checkpointer.IsDue || Actions.IsDue || upsets.IsDue;

    /// <summary>It has records that it cannot read yet.</summary>
    public bool IsHeldUp => isHeldUp;

    /// <inheritdoc cref="Checkpointer.StoreProblem"/>
    public string? StoreProblem => checkpointer.StoreProblem;

    public PartitionStatus Status(long? endOfLog) => new(
        Source, endOfLog is { } end ? Math.Max(0, end - DoneOffset) : null, Volatile.Read(ref queuedRecords),
        checkpointer.UnsavedFor, checkpointer.Latest?.Bytes, checkpointer.Latest?.Duration);

    /// <inheritdoc cref="Checkpointer.NoteStoreEmptied"/>
    public void SaveAgain() => checkpointer.NoteStoreEmptied();

    public bool TryQueue(RecordBatch batch, TimeSpan patience)
    {
        int records = batch.Count;
        bool queued = queue.Writer.TryWrite(batch)
            || (patience > TimeSpan.Zero && queue.Writer.WaitToWriteAsync().AsTask().Wait(patience) && queue.Writer.TryWrite(batch));
        Interlocked.Add(ref queuedRecords, queued ? records : 0);
        return queued;
    }

    /// <param name="save">False when another instance may own the partition already: then nothing more is analysed, sent or saved.</param>
    public async Task ReleaseAsync(bool save)
    {
        (isStopping, isAbandoned) = (true, !save);
        queue.Writer.TryComplete();
        if (save)
        {
            await Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            for (long start = context.Time.GetTimestamp(); outboxes.Any(outbox => outbox.IsDraining) && context.Time.GetElapsedTime(start) < WaitForSinks;)
            {
                await Task.Delay(LookAgainAfter, context.Time);
            }
        }

        await Task.WhenAll(outboxes.Select(outbox => outbox.CloseAsync()));
        await Running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        Array.ForEach(readers, reader => reader.Dispose());

        // After a fault the state may be half changed, and the checkpoint before is the better one.
        await Running;
        if (save)
        {
            await Task.Run(checkpointer.SaveIfChanged);
        }

        context.Store.Release(Source);
    }

    [LoggerMessage(LogLevel.Warning, "Topic {Topic}, partition {Partition} is waiting, and nothing is skipped: {Cause}.")]
    private static partial void LogWaiting(ILogger logger, string topic, int partition, string cause);

    private async Task RunAsync()
    {
        // At once, so that a crash forgets neither where `latest` was nor a change of settings.
        if (checkpointer.IsPeriodic && State.IsNewlyShaped)
        {
            checkpointer.SaveIfChanged();
        }

        while (await queue.Reader.WaitToReadAsync())
        {
            using (var run = BatchRun.Take(queue.Reader, EnoughRecords(), QueuedBatches))
            {
                if (!await ProcessAsync(run))
                {
                    return;
                }

                Interlocked.Add(ref queuedRecords, -run.Count);
            }

            if (!isStopping)
            {
                Actions.TakeDue(isIdle: queue.Reader.Count == 0);
            }

            PublishUpsets();
            checkpointer.SaveIfDue();
        }
    }

    // A run's events are published together. If all series changed at once, they must still fit into the outboxes.
    private int EnoughRecords() => context.Pumps.All(pump => pump.Capacity >= EventsPerChange * State.SeriesCount) ? ValueQueue.ValuesPerSeries * State.SeriesCount : 0;

    // False when the partition was released before the run was done. Its state then ends at a whole record.
    private async ValueTask<bool> ProcessAsync(BatchRun run)
    {
        while (!isAbandoned)
        {
            var (isFull, isCrowded) = (Array.Exists(outboxes, outbox => outbox.HoldsUpPartition), context.SideTopics.IsCrowded);
            string? obstacle = isFull ? "the outbox of the events topic or file is full" : null;
            if (!isFull && !isCrowded)
            {
                await (cores?.WaitAsync() ?? Task.CompletedTask);
                try
                {
                    obstacle = Analyse(run);
                }
                finally
                {
                    cores?.Release();
                }
            }

            isHeldUp = obstacle is not null || isCrowded;
            if (!isHeldUp && run.Current is var (batch, index))
            {
                Actions.EndMutesBefore(batch.TimestampAt(index));
                continue;
            }

            if (!isHeldUp)
            {
                return true;
            }

            if (isStopping)
            {
                break;
            }

            if (obstacle is not null && waitLog.Allows(out _))
            {
                LogWaiting(context.Log, Source.Topic, Source.Partition, obstacle.TrimEnd('.'));
            }

            await Task.Delay(isFull || isCrowded ? LookAgainAfter : RetryRecordAfter, context.Time);
        }

        return false;
    }

    // Returns what keeps the next record from being read. It also stops, without an obstacle, before a record at which a mute ends.
    private string? Analyse(BatchRun run)
    {
        using var _ = Gate.Enter();
        if (run.Current is not null)
        {
            // Before the counts, so that no scrape shows values as saved that are not.
            checkpointer.NoteWork();
        }

        try
        {
            if (!ReadUntilMuteEnds(run))
            {
                return null;
            }
        }
        catch (DecoderUnavailableException unavailable)
        {
            return unavailable.Message;
        }
        finally
        {
            GatherEvents();
            NoteMissedFaults();
            PublishEvents();
            MoveTo(State.NextOffset);
        }

        if (run.EndOfLog is { } end)
        {
            MoveTo(end);
            State.Incidents.MarkLive();
            Actions.IsPastReplay = true;
            if (State.Missed.Review(context.Time.GetUtcNow().UtcDateTime, State.SeriesOf))
            {
                checkpointer.NoteWork();
            }
        }

        return null;
    }

    // Says whether it has read them all.
    private bool ReadUntilMuteEnds(BatchRun run)
    {
        for (; run.Current is var (batch, index); run.Advance())
        {
            var (offset, timestampMs) = (batch.OffsetAt(index), batch.TimestampAt(index));
            if (Actions.MuteEndsBefore(timestampMs))
            {
                return false;
            }

            var record = batch.MessageAt(index, Source.Topic);
            foreach (var reader in readers)
            {
                reader.Read(record, batch.IsTombstone(index), offset, State.Epoch);
            }

            (State.NextOffset, State.LeaderEpoch, State.LatestTimestampMs) = (offset + 1, batch.LeaderEpoch, Math.Max(State.LatestTimestampMs, timestampMs));
        }

        return true;
    }

    // A series from a backup has already paged for its open incidents, so they stay open without a second event.
    private void TakeOver(string monitor, TrackedSeries series)
    {
        foreach (var change in series.ToldIncidents)
        {
            State.Incidents.TakeOver(new AlertEvent(monitor, series.Name, change) { Source = Source.At(State.NextOffset) });
        }

        Actions.NoteMute(series.MutedUntil);
    }

    // By record, and within one by monitor.
    private void GatherEvents()
    {
        List<AlertEvent> byMonitor = [];
        Array.ForEach(readers, reader => reader.Flush(byMonitor));
        events.AddRange(byMonitor.OrderBy(alert => alert.Source?.Offset));
    }

    private void MoveTo(long offset)
    {
        State.NextOffset = offset;
        if (Interlocked.Exchange(ref doneOffset, offset) != offset)
        {
            checkpointer.NoteWork();
        }
    }

    private void NoteMissedFaults()
    {
        foreach (var alert in events.Where(alert => alert.Change.Status == EventStatus.Resolved && !State.Incidents.IsLive(alert)))
        {
            State.Missed.Record(alert);
        }
    }

    // They are no incidents of this partition, so they pass its book by.
    private void PublishUpsets()
    {
        if (!isAbandoned && upsets.TakeDue() is { Count: > 0 } raised)
        {
            raised.ForEach(context.Metrics.Raised);
            Array.ForEach(outboxes, outbox => outbox.Add(raised));
            checkpointer.NoteWork();
        }

        if (Actions.IsPastReplay && upsets.IsPastReplay)
        {
            Array.ForEach(outboxes, outbox => outbox.IsPastReplay = true);
        }
    }

    private void PublishBetweenRecords(List<AlertEvent> raised)
    {
        events.AddRange(raised.Select(alert => alert with { Source = alert.Source ?? Source.At(State.NextOffset) }));
        PublishEvents();
    }

    private void PublishEvents()
    {
        if (events.Count == 0)
        {
            return;
        }

        events.ForEach(State.Incidents.Record);
        events.ForEach(context.Metrics.Raised);
        Array.ForEach(outboxes, outbox => outbox.Add(events));
        events.Clear();
        checkpointer.NoteWork();
    }
}
