using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Tuning;

/// <summary>A table of series that keeps score of their pages. It works only when a series begins, ends or raises an event, so a replay is no slower for it.</summary>
internal sealed class ScoredTable
{
    // No larger than the file's own catalog of series.
    private readonly OrderedDictionary<string, SeriesScore> scores = [];
    private readonly PageCounts pages = new();
    private readonly SeriesTable table;
    private DateTime? now;

    public ScoredTable(MonitorOptions monitor) => table = new SeriesTable(monitor) { MembershipChanged = Note };

    /// <inheritdoc cref="SeriesTable.Observe"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RejectReason? Observe(ReadOnlySpan<byte> name, double value, DateTime? time, List<AlertEvent> events)
    {
        now = time;
        int known = events.Count;
        var fault = table.Observe(name, value, time, events);
        if (events.Count > known)
        {
            Score(events, known);
        }

        return fault;
    }

    public ReplaySummary Finish()
    {
        foreach (var score in scores.Values)
        {
            score.End();
        }

        return new ReplaySummary([.. scores.Values], table.TakeTally().Accepted, pages);
    }

    private void Score(List<AlertEvent> events, int first)
    {
        foreach (var (_, series, change) in events.Skip(first))
        {
            scores[series].Add(change);
            if (change.Status == EventStatus.Firing)
            {
                pages.Add(change.OpenedTime?.Ticks ?? change.OpenedIndex);
            }
        }
    }

    private void Note(string series, bool admitted)
    {
        if (admitted)
        {
            scores.TryAdd(series, new SeriesScore(series));
            scores[series].Begin(table.Find(series)!, now);
        }
        else
        {
            scores[series].End();
        }
    }
}
