using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>Keeps a partition's event time, and says which series are overdue by it. A series that reports costs one queue entry for each <c>silent_after</c>.</summary>
internal sealed class SilenceWatch(IReadOnlyList<TrackedSeries> series)
{
    private const int SpareEntries = 64;

    // A weekend among daily values is three strides, and a holiday adds one.
    private const int StridesInALeap = 4;

    private readonly PriorityQueue<SeriesSilence, long> queue = new();
    private long latest;
    private long previous;

    /// <summary>In ticks: the median of the last three readings' times, which one absurd time cannot move.</summary>
    public long Now { get; private set; }

    /// <summary>How far the latest reading has moved it.</summary>
    public long Step { get; private set; }

    /// <summary>The size of its latest move that was not zero.</summary>
    public long Stride { get; set; }

    /// <summary>A series whose own clock is behind the others' is heard when it arrives.</summary>
    public void Hear(SeriesSilence silence, DateTime time, ICollection<ChangeEvent> changes)
    {
        silence.Hear(Math.Max(time.Ticks, Now), changes);
        Schedule(silence);
    }

    /// <summary>Returns whether any series may be due.</summary>
    public bool Advance(DateTime time)
    {
        // The readings of one record share its time, so they are no second witness of a leap. Only another time can confirm that.
        if (time.Ticks == latest && Math.Abs(latest - Now) / StridesInALeap > Stride)
        {
            return false;
        }

        long median = Math.Clamp(time.Ticks, Math.Min(latest, previous), Math.Max(latest, previous));
        (Step, Now, previous, latest) = (median - Now, median, latest, time.Ticks);
        Stride = Step == 0 ? Stride : Math.Abs(Step);
        return queue.TryPeek(out _, out long first) && first <= median;
    }

    /// <summary>In an order that does not depend on the queue's past. Each must be scheduled again.</summary>
    public List<SeriesSilence> TakeDue()
    {
        List<SeriesSilence> due = [];
        while (queue.TryPeek(out var silence, out long queuedAt) && queuedAt <= Now)
        {
            queue.Dequeue();
            if (queuedAt != silence.QueuedAt)
            {
                continue;
            }

            silence.QueuedAt = SeriesSilence.Never;
            if (silence.DueAt <= Now)
            {
                due.Add(silence);
            }
            else if (silence.DueAt != SeriesSilence.Never)
            {
                queue.Enqueue(silence, silence.QueuedAt = silence.DueAt);
            }
        }

        due.Sort(static (a, b) => a.DueAt != b.DueAt ? a.DueAt.CompareTo(b.DueAt) : string.CompareOrdinal(a.Series.Name, b.Series.Name));
        return due;
    }

    public void Schedule(SeriesSilence? silence)
    {
        if (silence is null || silence.DueAt >= silence.QueuedAt)
        {
            return;
        }

        // Moving a series forward leaves its old entry behind.
        if (queue.Count > (2 * series.Count) + SpareEntries)
        {
            var current = queue.UnorderedItems.Where(entry => entry.Priority == entry.Element.QueuedAt).Distinct().ToList();
            queue.Clear();
            queue.EnqueueRange(current);
        }

        queue.Enqueue(silence, silence.QueuedAt = silence.DueAt);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Now);
        writer.Write(latest);
        writer.Write(previous);
    }

    public void Restore(BinaryReader reader) => (Now, latest, previous) = (reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());
}
