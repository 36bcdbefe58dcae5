using Monitor.Sinks.Events;

namespace Monitor.Sinks.Outbox;

/// <summary>What a checkpoint keeps of an outbox.</summary>
/// <param name="Sink">The sink's name.</param>
/// <param name="Waiting">The events that it has yet to take.</param>
/// <param name="Mark">For a log: whatever it has got from this partition past the checkpoint's offset, or of the waiting events, lies after this.</param>
internal sealed record SavedOutbox(string Sink, IReadOnlyList<AlertEvent> Waiting, LogMark? Mark);

/// <summary>The events of one input partition that one sink has yet to take.</summary>
internal sealed class EventOutbox
{
    private readonly Lock gate = new();
    private readonly Queue<AlertEvent> waiting;
    private readonly SinkPump pump;

    // Counts what has ever left the queue, so that a delivery is confirmed rightly even if overflow dropped events meanwhile.
    private long removed;

    public EventOutbox(SinkPump pump, SourcePartition source, IEnumerable<AlertEvent> saved, LogLedger? ledger)
    {
        (this.pump, Source, Ledger) = (pump, source, ledger);
        waiting = new Queue<AlertEvent>(saved);
    }

    public SourcePartition Source { get; }

    public int Count
    {
        get
        {
            lock (gate)
            {
                return waiting.Count;
            }
        }
    }

    /// <summary>A log must miss nothing, so its partition waits when this is true. Other outboxes drop their oldest.</summary>
    public bool HoldsUpPartition => Ledger is not null && Count >= pump.Capacity;

    /// <summary>Whether waiting a moment is likely to empty it.</summary>
    public bool IsDraining => Count > 0 && !pump.IsFailing;

    /// <summary>Set once the partition has reached the end of its log: from then on no event can be one that an earlier owner sent.</summary>
    public bool IsPastReplay
    {
        get => Volatile.Read(ref field);
        set => Volatile.Write(ref field, value);
    }

    /// <summary>Its latest turn has failed. Used by the pump alone.</summary>
    public bool HasFailed { get; set; }

    /// <summary>Null unless the sink is a log.</summary>
    public LogLedger? Ledger { get; }

    public void Add(IReadOnlyList<AlertEvent> events)
    {
        int dropped = 0;
        lock (gate)
        {
            foreach (var alert in events)
            {
                waiting.Enqueue(alert);
            }

            for (; Ledger is null && waiting.Count > pump.Capacity; dropped++, removed++)
            {
                waiting.Dequeue();
            }
        }

        pump.Notify(dropped);
    }

    public (long Position, AlertEvent[] Events) Peek(int most)
    {
        lock (gate)
        {
            return (removed, [.. waiting.Take(most)]);
        }
    }

    public void RemoveUpTo(long position)
    {
        lock (gate)
        {
            for (; removed < position; removed++)
            {
                waiting.Dequeue();
            }
        }
    }

    public SavedOutbox Save()
    {
        // The mark first: read later, it could have moved past events that are saved as waiting.
        var mark = Ledger?.Mark;
        return new SavedOutbox(pump.Name, Peek(int.MaxValue).Events, mark);
    }

    public Task CloseAsync() => pump.CloseAsync(this);
}
