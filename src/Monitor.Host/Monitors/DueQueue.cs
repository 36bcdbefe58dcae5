namespace Monitor.Host.Monitors;

/// <summary>Something about a series that falls due at a time of its partition, in ticks.</summary>
internal interface IDue
{
    const long Never = long.MaxValue;

    string Name { get; }

    long DueAt { get; }

    /// <summary>Its place in the <see cref="DueQueue{T}"/>, which is never after <see cref="DueAt"/>.</summary>
    long QueuedAt { get; set; }
}

/// <summary>Says what has fallen due. Putting something off costs nothing until its old time comes.</summary>
/// <param name="series">The table's series, whose number bounds the queue.</param>
internal sealed class DueQueue<T>(IReadOnlyList<TrackedSeries> series)
    where T : class, IDue
{
    private const int SpareEntries = 64;

    private readonly PriorityQueue<T, long> queue = new();

    public bool MayHaveDue(long now) => queue.TryPeek(out _, out long first) && first <= now;

    /// <summary>In an order that does not depend on the queue's past. Each must be scheduled again.</summary>
    public List<T> TakeDue(long now)
    {
        List<T> due = [];
        while (queue.TryPeek(out var item, out long queuedAt) && queuedAt <= now)
        {
            queue.Dequeue();
            if (queuedAt != item.QueuedAt)
            {
                continue;
            }

            item.QueuedAt = IDue.Never;
            if (item.DueAt <= now)
            {
                due.Add(item);
            }
            else if (item.DueAt != IDue.Never)
            {
                queue.Enqueue(item, item.QueuedAt = item.DueAt);
            }
        }

        due.Sort(static (a, b) => a.DueAt != b.DueAt ? a.DueAt.CompareTo(b.DueAt) : string.CompareOrdinal(a.Name, b.Name));
        return due;
    }

    public void Schedule(T? item)
    {
        if (item is null || item.DueAt >= item.QueuedAt)
        {
            return;
        }

        // Moving an item forward leaves its old entry behind.
        if (queue.Count > (2 * series.Count) + SpareEntries)
        {
            var current = queue.UnorderedItems.Where(entry => entry.Priority == entry.Element.QueuedAt).Distinct().ToList();
            queue.Clear();
            queue.EnqueueRange(current);
        }

        queue.Enqueue(item, item.QueuedAt = item.DueAt);
    }
}
