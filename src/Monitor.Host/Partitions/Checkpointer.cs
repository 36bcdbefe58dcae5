using Microsoft.Extensions.Logging;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Outbox;

namespace Monitor.Host.Partitions;

/// <summary>Decides when a partition is saved, and saves it. A failure is logged and counted, and detection goes on.</summary>
internal sealed partial class Checkpointer(
    SourcePartition source, PartitionState state, IReadOnlyList<EventOutbox> outboxes, PendingWrites pending, CheckpointSlots slots, PipelineContext context)
{
    private static readonly TimeSpan WaitForSideTopics = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ProbeAgainAfter = TimeSpan.FromSeconds(2);

    private readonly LogThrottle failureLog = new(context.Time, TimeSpan.FromMinutes(1));
    private long lastAttempt = context.Time.GetTimestamp();
    private long unsavedSince = context.Time.GetTimestamp();
    private volatile bool hasUnsavedWork = true;
    private bool isStoreEmptied;
    private int waitingWhenSaved;
    private Task<string?>? probe;
    private volatile string? storeProblem;

    /// <summary>Without a store, state is only parked when its partition is released.</summary>
    public bool IsPeriodic { get; } = context.State.Store.Kind != StoreKind.None;

    public bool IsDue => IsPeriodic && context.Time.GetElapsedTime(Volatile.Read(ref lastAttempt)) >= Pause && HasChanged;

    /// <summary>Why the store did not answer when it was last asked, or null.</summary>
    public string? StoreProblem => storeProblem;

    public TimeSpan? UnsavedFor => !IsPeriodic ? null : hasUnsavedWork ? context.Time.GetElapsedTime(Volatile.Read(ref unsavedSince)) : TimeSpan.Zero;

    public CheckpointCost? Latest { get; private set; }

    private TimeSpan Pause => storeProblem is not null && ProbeAgainAfter < context.State.CheckpointEvery ? ProbeAgainAfter : context.State.CheckpointEvery;

    // An outbox that has drained counts too, or a crash long afterwards would send its events again.
    private bool HasChanged => hasUnsavedWork || Volatile.Read(ref isStoreEmptied) || (waitingWhenSaved > 0 && outboxes.Sum(outbox => outbox.Count) != waitingWhenSaved);

    public void NoteWork()
    {
        if (!hasUnsavedWork)
        {
            Volatile.Write(ref unsavedSince, context.Time.GetTimestamp());
            hasUnsavedWork = true;
        }
    }

    /// <summary>Has the next checkpoint taken even if nothing has changed, and whole. Safe on any thread.</summary>
    public void NoteStoreEmptied()
    {
        Volatile.Write(ref isStoreEmptied, true);
        NoteWork();
    }

    public void SaveIfDue()
    {
        // Detection waits for a checkpoint, so none is begun until the store has shown that it answers.
        if (!IsDue || !(probe ??= context.Store.ProbeAsync(source)).IsCompleted)
        {
            return;
        }

        if ((storeProblem = probe.GetAwaiter().GetResult()?.TrimEnd('.')) is { } problem)
        {
            NoteFailure(problem);
            NoteAttempt();
        }
        else if (context.CheckpointTurn.Wait(0))
        {
            try
            {
                SaveIfChanged();
            }
            finally
            {
                context.CheckpointTurn.Release();
            }
        }
    }

    /// <summary>Returns whether the state would now survive a crash, as far as the store is meant to let it.</summary>
    public bool SaveNow()
    {
        NoteWork();
        if (IsPeriodic && storeProblem is null)
        {
            SaveIfChanged();
        }

        return !IsPeriodic || !hasUnsavedWork;
    }

    public void SaveIfChanged()
    {
        if (!HasChanged)
        {
            return;
        }

        long start = context.Time.GetTimestamp();
        try
        {
            if (!SpinWait.SpinUntil(() => pending.IsEmpty, WaitForSideTopics))
            {
                throw new IOException("the broker has not confirmed what was sent to the repartition or dead-letter topic");
            }

            if (state.Scatters && context.SideTopics.RelayFault is { } fault)
            {
                throw new IOException(fault);
            }

            double unsavedShare = Interlocked.Exchange(ref isStoreEmptied, false) ? 1 : state.UnsavedShare;
            SavedOutbox[] saved = [.. outboxes.Select(outbox => outbox.Save())];
            Latest = new CheckpointCost(slots.Save(checkpoint => state.Save(checkpoint, saved), unsavedShare), context.Time.GetElapsedTime(start));
            (hasUnsavedWork, waitingWhenSaved) = (false, saved.Sum(outbox => outbox.Waiting.Count));
        }
        catch (Exception error) when (error is IOException or InvalidDataException)
        {
            NoteFailure(error.Message.TrimEnd('.'));
        }

        NoteAttempt();
    }

    [LoggerMessage(LogLevel.Error, "The checkpoint of topic {Topic}, partition {Partition} could not be saved: {Problem}. A restart would go on from the one before.")]
    private static partial void LogFailed(ILogger logger, string topic, int partition, string problem);

    private void NoteFailure(string problem)
    {
        context.Metrics.CheckpointFailed();
        if (failureLog.Allows(out _))
        {
            LogFailed(context.Log, source.Topic, source.Partition, problem);
        }
    }

    private void NoteAttempt()
    {
        probe = null;
        Volatile.Write(ref lastAttempt, context.Time.GetTimestamp());
    }
}

internal sealed record CheckpointCost(long Bytes, TimeSpan Duration);
