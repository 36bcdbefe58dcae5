using System.Buffers;
using Monitor.Detectors;
using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>An event, with the offset of the record that raised it.</summary>
internal readonly record struct Raised(TrackedSeries Series, ChangeEvent Change, long Offset);

/// <summary>
/// Values that wait for their detectors. Among thousands of series, fetching a detector from memory costs several times what a value does,
/// so each series' values are analysed together, and their events are put back in the order in which the values came.
/// </summary>
internal sealed class ValueQueue
{
    /// <summary>With more than this, the fetch is a small part of the cost.</summary>
    public const int ValuesPerSeries = 64;

    /// <summary>No place in the queue.</summary>
    public const int None = -1;

    private const int Shortest = 1024;
    private const int Longest = 1 << 20;
    private const long NoTime = -1;

    private readonly List<(TrackedSeries Series, int First)> waiting = [];
    private readonly List<ChangeEvent> changes = [];
    private Entry[] entries = [];
    private int count;

    public bool IsFull => count >= Math.Clamp(ValuesPerSeries * waiting.Count, Shortest, Longest);

    /// <summary>Takes a value that has been transformed.</summary>
    public void Add(TrackedSeries series, double value, DateTime? time, long offset)
    {
        if (count == entries.Length)
        {
            Resize(Math.Max(Shortest, 4 * count));
        }

        if (series.LastQueued == None)
        {
            waiting.Add((series, count));
        }
        else
        {
            entries[series.LastQueued].Next = count;
        }

        entries[series.LastQueued = count++] = new Entry(value, time?.Ticks ?? NoTime, offset, None);
    }

    /// <summary>Analyses every value. None is analysed twice, even after a fault.</summary>
    public IEnumerable<Raised> Drain()
    {
        List<(int Place, Raised Event)> raised = [];
        try
        {
            foreach (var (series, first) in waiting)
            {
                series.LastQueued = None;
                Analyse(series, first, raised);
            }
        }
        finally
        {
            waiting.Clear();
            count = 0;
            Resize(0);
        }

        return raised.Count == 0 ? [] : raised.OrderBy(entry => entry.Place).Select(entry => entry.Event);
    }

    private void Analyse(TrackedSeries series, int first, List<(int Place, Raised Event)> raised)
    {
        for (int place = first, next; place != None; place = next)
        {
            // A series' values lie far apart, so the next is fetched while this one is analysed.
            ref var entry = ref entries[place];
            Cache.Prefetch(in entries[Math.Max(0, next = entry.Next)]);
            series.Analyse(entry.Value, entry.Ticks == NoTime ? null : new DateTime(entry.Ticks, DateTimeKind.Utc), changes);
            if (changes.Count > 0)
            {
                foreach (var change in changes)
                {
                    raised.Add((place, new Raised(series, change, entry.Offset)));
                }

                changes.Clear();
            }
        }
    }

    // The room is borrowed, since few of an instance's tables are at work at one time.
    private void Resize(int length)
    {
        var room = ArrayPool<Entry>.Shared.Rent(length);
        entries.AsSpan(0, count).CopyTo(room);
        ArrayPool<Entry>.Shared.Return(entries);
        entries = room;
    }

    private record struct Entry(double Value, long Ticks, long Offset, int Next);
}
