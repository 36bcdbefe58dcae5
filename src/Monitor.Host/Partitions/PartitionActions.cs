using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Partitions;

/// <summary>Takes actions into a partition between two batches: stores them, carries them out, and answers. It also ends the mutes that have run out.</summary>
internal sealed partial class PartitionActions(
    SourcePartition source, PartitionState state, Turnstile gate, Checkpointer checkpointer, Action<List<AlertEvent>> publish, PipelineContext context)
{
    private const int MostOffers = 128;

    // Whoever waits repeats the offer, so one that nobody waits for is not carried out much later.
    private static readonly TimeSpan OfferLasts = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan WaitForLaterRecord = TimeSpan.FromSeconds(10);

    private readonly ConcurrentDictionary<Guid, Offered> offers = [];
    private long firstMuteEnds = long.MaxValue;

    /// <summary>
    /// Set once the end of the log was reached. Before that a former owner may have sent the events of later records, which an action would contradict.
    /// </summary>
    public bool IsPastReplay
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    public bool IsDue => IsPastReplay && (!offers.IsEmpty || Now.Ticks >= Volatile.Read(ref firstMuteEnds));

    private DateTime Now => context.Time.GetUtcNow().UtcDateTime;

    /// <summary>Safe on any thread.</summary>
    /// <param name="action">It is taken once, however often it is offered.</param>
    /// <param name="stored">Told how many series it has reached, once that survives a crash.</param>
    public void Offer(OperatorAction action, Action<int> stored)
    {
        foreach (var (id, _) in offers.Where(offer => HasLapsed(offer.Value)))
        {
            offers.TryRemove(id, out _);
        }

        if (offers.Count < MostOffers)
        {
            offers[action.Id] = new Offered(action, stored, context.Time.GetTimestamp());
        }
    }

    /// <summary>A series has come with a mute of its own, which must end in its time.</summary>
    public void NoteMute(DateTime? until) => Volatile.Write(ref firstMuteEnds, Math.Min(firstMuteEnds, until?.Ticks ?? long.MaxValue));

    /// <summary>
    /// Whether a mute ends before a record with this timestamp. A replay finds the same record, so the events stay the same even if the ending cannot be saved.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MuteEndsBefore(long timestampMs) => timestampMs >= MillisecondsOf(firstMuteEnds) && Now.Ticks >= firstMuteEnds;

    public void EndMutesBefore(long timestampMs)
    {
        var now = Now;
        Take([], timestampMs < MillisecondsOf(now.Ticks) ? DateTime.UnixEpoch.AddTicks(timestampMs * TimeSpan.TicksPerMillisecond) : now);
    }

    /// <param name="isIdle">No record is waiting. One that waits may be from before a mute's end, so the clock alone ends that only a little later.</param>
    public void TakeDue(bool isIdle)
    {
        if (!IsDue)
        {
            return;
        }

        List<Offered> taken = [];
        foreach (var id in offers.Keys)
        {
            if (offers.TryRemove(id, out var offer) && !HasLapsed(offer))
            {
                taken.Add(offer);
            }
        }

        var endBy = isIdle ? Now : Now - WaitForLaterRecord;
        if (taken.Count > 0 || endBy.Ticks >= firstMuteEnds)
        {
            Take(taken, endBy);
        }
    }

    /// <summary>Also the first thing to do with a restored state.</summary>
    public void CarryOutPending()
    {
        using var _ = gate.Enter();
        List<AlertEvent> events = [];
        foreach (var action in state.Actions.Pending)
        {
            var (reached, entry) = (Select(action), new TakenAction(action.Kind, action.Time, action.Until, action.Comment, state.Epoch, state.NextOffset));
            int first = events.Count;
            foreach (var series in reached)
            {
                state.Find(action.Monitor)!.Table.Take(entry, series, events);
            }

            for (int i = first; i < events.Count && action.Comment != ""; i++)
            {
                events[i] = events[i].Change.Status == EventStatus.Resolved ? events[i] with { Comment = action.Comment } : events[i];
            }

            state.Actions.NoteDone(action.Id, reached.Count);
            checkpointer.NoteWork();
            LogTaken(context.Log, action, reached.Count, source.Topic, source.Partition, state.NextOffset);
        }

        state.Actions.Pending.Clear();
        Volatile.Write(ref firstMuteEnds, state.Monitors.SelectMany(monitor => monitor.Table.Series).Min(series => series.MutedUntil)?.Ticks ?? long.MaxValue);
        publish(events);
    }

    [LoggerMessage(LogLevel.Information, "Action: {Action} holds for {Count} series of topic {Topic}, partition {Partition}, from offset {Offset}.")]
    private static partial void LogTaken(ILogger logger, OperatorAction action, int count, string topic, int partition, long offset);

    // Rounded up, so that a timestamp which has reached it has also reached the ticks.
    private static long MillisecondsOf(long ticks) => ((ticks - DateTime.UnixEpoch.Ticks - 1) / TimeSpan.TicksPerMillisecond) + 1;

    private void Take(List<Offered> taken, DateTime endMutesBy)
    {
        OperatorAction[] endings = endMutesBy.Ticks < firstMuteEnds ? [] : [.. state.Monitors.Select(monitor => OperatorAction.EndOfMutes(monitor.Route.Monitor.Name, endMutesBy))];
        var pending = state.Actions.Pending;
        pending.AddRange(endings.Concat(taken.Select(offer => offer.Action).OrderBy(action => action.Time))
            .Where(action => state.Actions.ReachOf(action.Id) is null && Select(action).Count > 0));

        // A store that fails must not keep a series muted.
        HashSet<OperatorAction> refused = pending.Count == 0 || checkpointer.SaveNow() ? [] : [.. pending.Except(endings)];
        pending.RemoveAll(refused.Contains);
        CarryOutPending();
        foreach (var (action, stored, _) in taken.Where(offer => !refused.Contains(offer.Action)))
        {
            stored(state.Actions.ReachOf(action.Id) ?? 0);
        }
    }

    private bool HasLapsed(Offered offer) => context.Time.GetElapsedTime(offer.At) > OfferLasts;

    private IReadOnlyList<TrackedSeries> Select(OperatorAction action) => state.Find(action.Monitor) is { } monitor ? action.Select(monitor.Table) : [];

    private sealed record Offered(OperatorAction Action, Action<int> Stored, long At);
}
