using Monitor.Detectors.Streaming;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;

namespace Monitor.Host.Journal;

/// <summary>An event in the record, with the ids that are costly to work out again.</summary>
/// <param name="Alert">The event.</param>
/// <param name="Incident">Its incident's id.</param>
internal sealed record RecordedEvent(AlertEvent Alert, string Incident);

/// <summary>What the journal says, held in memory: each event once, the actions, and the upsets that follow from them. Safe on any thread.</summary>
internal sealed class EventRecord
{
    /// <summary>It bounds the memory, and the time to read the journal at a start.</summary>
    public const int MostEntries = 200_000;

    private readonly Lock gate = new();
    private readonly Queue<Line> lines = [];
    private readonly HashSet<string> ids = [];
    private readonly UpsetFinder finder = new();
    private readonly Dictionary<string, Upset> upsets = [];
    private readonly Queue<(long Stamp, AlertEvent Alert)> upsetEvents = [];
    private long lastStamp;
    private long lastUpsetStamp;

    /// <summary>The stamp of the latest event of an upset. Stamps are the writers' ticks, made to rise strictly, so they are the same on every instance.</summary>
    public long LastUpsetStamp => Volatile.Read(ref lastUpsetStamp);

    /// <summary>The stamp of the latest entry.</summary>
    public long LastStamp => Volatile.Read(ref lastStamp);

    /// <summary>Takes the journal's next entry, unless it has had it.</summary>
    /// <param name="entry">The entry.</param>
    /// <param name="isShared">False for one that the journal has refused. Other instances never see it, so it must not shape an upset.</param>
    public void Add(JournalEntry entry, bool isShared = true)
    {
        var recorded = entry.Event is { } alert ? new RecordedEvent(alert, alert.Incident) : null;
        string id = recorded?.Alert.IdWithin(recorded.Incident) ?? entry.Action!.Action.Id.ToString();
        id = isShared ? id : Unshared(id);
        lock (gate)
        {
            if (!ids.Add(id))
            {
                return;
            }

            long stamp = isShared ? lastStamp = Math.Max(lastStamp + 1, entry.WrittenAt.Ticks) : entry.WrittenAt.Ticks;
            bool isListed = ids.Contains(isShared ? Unshared(id) : id[1..]);
            lines.Enqueue(isListed ? new Line(stamp, id, null, null) : new Line(stamp, id, recorded, entry.Action));
            foreach (var upset in recorded is not null && isShared ? finder.Add(recorded.Alert, recorded.Incident, entry.Group) : [])
            {
                upsets[upset.Incident] = upset;
                upsetEvents.Enqueue((stamp, upset.Latest));
                lines.Enqueue(new Line(stamp, null, new RecordedEvent(upset.Latest, upset.Incident), null));
                Volatile.Write(ref lastUpsetStamp, stamp);
            }

            while (ids.Count > MostEntries)
            {
                DropOldest();
            }
        }
    }

    /// <summary>Forgets what was written before a time, but nothing of an open upset, nor after it. Returns the time before which nothing is held.</summary>
    public DateTime Trim(DateTime before)
    {
        lock (gate)
        {
            while (lines.TryPeek(out var oldest) && oldest.Stamp < before.Ticks)
            {
                if (oldest.Event is { } recorded && finder.UpsetOf(recorded.Incident) is { IsOver: false })
                {
                    return new DateTime(oldest.Stamp, DateTimeKind.Utc).AddHours(-1);
                }

                DropOldest();
            }

            return before;
        }
    }

    /// <summary>Whether the journal has the event with this id.</summary>
    public bool Holds(string id)
    {
        lock (gate)
        {
            return ids.Contains(id);
        }
    }

    /// <inheritdoc cref="UpsetFinder.IsAlone"/>
    public bool IsAlone(string incident)
    {
        lock (gate)
        {
            return finder.IsAlone(incident);
        }
    }

    /// <summary>In the journal's order.</summary>
    public List<RecordedEvent> Events() => Select(line => line.Event);

    /// <summary>The events among the last lines, in the journal's order.</summary>
    public List<RecordedEvent> LastEvents(int most)
    {
        lock (gate)
        {
            return [.. lines.Skip(lines.Count - most).Select(line => line.Event).OfType<RecordedEvent>()];
        }
    }

    /// <summary>Whether the event with this id is among the events, be it from the journal or not.</summary>
    public bool Lists(string id) => Holds(id) || Holds(Unshared(id));

    /// <summary>In the journal's order.</summary>
    public List<RecordedAction> Actions() => Select(line => line.Action);

    /// <summary>The events of upsets that entries after a stamp have raised, and the stamp to ask with next.</summary>
    public (List<AlertEvent> Events, long Stamp) UpsetEventsAfter(long stamp)
    {
        lock (gate)
        {
            return ([.. upsetEvents.Where(raised => raised.Stamp > stamp).Select(raised => raised.Alert)], Math.Max(stamp, lastUpsetStamp));
        }
    }

    public List<UpsetView> OpenUpsets()
    {
        lock (gate)
        {
            return [.. finder.Open.Select(upset => upset.View)];
        }
    }

    /// <summary>An upset by its id, open or not.</summary>
    public UpsetView? FindUpset(string incident)
    {
        lock (gate)
        {
            return upsets.GetValueOrDefault(incident)?.View;
        }
    }

    /// <summary>The upset that an incident is in, and whether that speaks for it.</summary>
    public (string Upset, bool IsCovered)? MembershipOf(string incident)
    {
        lock (gate)
        {
            return finder.UpsetOf(incident) is { } upset ? (upset.Incident, upset[incident].IsCovered) : null;
        }
    }

    private static string Unshared(string id) => "-" + id;

    private List<T> Select<T>(Func<Line, T?> part)
        where T : class
    {
        lock (gate)
        {
            return [.. lines.Select(part).OfType<T>()];
        }
    }

    private void DropOldest()
    {
        var line = lines.Dequeue();
        if (line.Id is not null)
        {
            ids.Remove(line.Id);
            return;
        }

        upsetEvents.Dequeue();
        if (line.Event!.Alert.Change.Status == EventStatus.Resolved && upsets.Remove(line.Event.Incident, out var over))
        {
            finder.Forget(over);
        }
    }

    // The event of an upset is no entry of the journal, and has no id here.
    private readonly record struct Line(long Stamp, string? Id, RecordedEvent? Event, RecordedAction? Action);
}
