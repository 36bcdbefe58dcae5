using Monitor.Host.Journal;
using Monitor.Sinks.Events;

namespace Monitor.Host.Partitions;

/// <summary>
/// Brings a partition the events of the upsets that its pages have opened. They then go through its outboxes and checkpoints like its own,
/// which is why they have one sender and the same promises. Used by the partition's worker.
/// </summary>
internal sealed class UpsetRelay
{
    private readonly SourcePartition source;
    private readonly PartitionState state;
    private readonly EventJournal journal;
    private readonly TimeProvider time;
    private readonly bool hasGroups;
    private readonly long endAtOpening;
    private volatile bool hasCaughtUp;

    public UpsetRelay(SourcePartition source, PartitionState state, PipelineContext context)
    {
        (this.source, this.state, journal, time) = (source, state, context.Journal, context.Time);
        endAtOpening = journal.AskForEnd();
        hasGroups = state.Monitors.Any(monitor => monitor.Route.Monitor.Groups.Count > 0);

        // A partition that starts afresh owes the sinks nothing of the past.
        if (state.UpsetsTakenUpTo == 0 && state.IsNewlyShaped)
        {
            state.UpsetsTakenUpTo = time.GetUtcNow().UtcTicks;
        }
    }

    /// <summary>Safe on any thread.</summary>
    public bool IsDue => journal.HasReached(endAtOpening) && (!hasCaughtUp || journal.Record.LastUpsetStamp > state.UpsetsTakenUpTo);

    /// <summary>Whether it can no longer bring an event that a former owner has sent.</summary>
    public bool IsPastReplay => hasCaughtUp || !hasGroups || journal.Refusal is not null;

    public List<AlertEvent> TakeDue()
    {
        if (!IsDue)
        {
            return [];
        }

        // A stamp past both the journal and the clock is from a clock that has since been set right, and would hide every upset until then.
        long latest = Math.Max(journal.Record.LastStamp, time.GetUtcNow().UtcTicks);
        (var events, state.UpsetsTakenUpTo) = journal.Record.UpsetEventsAfter(Math.Min(state.UpsetsTakenUpTo, latest));
        hasCaughtUp = true;
        return events.FindAll(alert => alert.Source is { } place && (place.Topic, place.Partition) == (source.Topic, source.Partition));
    }
}
