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
    private readonly List<AlertEvent> events = [];
    private readonly SeriesTable table;
    private readonly Action<AlertEvent> raised;
    private readonly UpsetTally upsets;
    private readonly GroupTrials? groupTrials;
    private DateTime? now;

    /// <param name="monitor">The monitor.</param>
    /// <param name="raised">Told of each event, at the latest in the next <see cref="Flush"/>.</param>
    public ScoredTable(MonitorOptions monitor, Action<AlertEvent> raised)
    {
        table = new SeriesTable(monitor) { MembershipChanged = Note, Adopted = series => OpenAtStart += series.ToldIncidents.Any() ? 1 : 0 };
        this.raised = raised;
        upsets = new UpsetTally(monitor.GroupOf);
        groupTrials = monitor.Groups.Count == 0 ? new GroupTrials() : null;
    }

    public IReadOnlyList<TrackedSeries> Series => table.Series;

    public NoteCounts Notes => table.Notes;

    /// <summary>How many series came from the snapshot with an open incident.</summary>
    public int OpenAtStart { get; private set; }

    /// <summary>How many readings the snapshot already held. It is known after <see cref="Finish"/>.</summary>
    public long AlreadyLearnt { get; private set; }

    /// <summary>Takes a reading, and returns why it cannot be used, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public RejectReason? Enqueue(ReadOnlySpan<byte> name, double value, DateTime? time)
    {
        now = time;
        var fault = table.Enqueue(name, value, time, recordOffset: 0, events);
        if (events.Count > 0)
        {
            Score();
        }

        return fault;
    }

    /// <summary>Follows the readings of each row.</summary>
    public void EndRow() => table.EndRecord(events);

    public void Flush()
    {
        table.Flush(events);
        Score();
    }

    public ReplaySummary Finish()
    {
        EndRow();
        Flush();
        foreach (var score in scores.Values)
        {
            score.End();
        }

        var tally = table.TakeTally();
        AlreadyLearnt = tally.AlreadyLearnt;
        upsets.Finish().ForEach(raised);
        return new ReplaySummary([.. scores.Values], tally.Accepted, pages, upsets, groupTrials);
    }

    private void Score()
    {
        foreach (var alert in events)
        {
            scores[alert.Series].Add(alert.Change);
            if (alert.Change.Status == EventStatus.Firing)
            {
                pages.Add(alert.Change.OpenedTime?.Ticks ?? alert.Change.OpenedIndex);
            }

            raised(alert);
            upsets.Add(alert).ForEach(raised);
            groupTrials?.Add(alert);
        }

        events.Clear();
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
            Score();
            scores[series].End();
        }
    }
}
