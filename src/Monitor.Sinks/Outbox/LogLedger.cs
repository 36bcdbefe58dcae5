using Monitor.Sinks.Events;

namespace Monitor.Sinks.Outbox;

/// <summary>Knows which of a partition's events a log already holds, so that none is written twice. Used by the sink's pump alone.</summary>
internal sealed class LogLedger(IEventLog log, SourcePartition source, LogMark? mark, TimeProvider time)
{
    // Far more than can be raised between two checkpoints, and about 20 MB.
    private const int MostIds = 250_000;

    private static readonly TimeSpan SettleEvery = TimeSpan.FromSeconds(30);

    private volatile LogMark? mark = mark;
    private HashSet<string>? held;
    private long? settledAt;

    public LogMark? Mark => mark;

    /// <summary>After a failure some events may have arrived all the same.</summary>
    public void Doubt() => held = null;

    public bool Holds(AlertEvent alert) => held is { Count: > 0 } && held.Contains(alert.Id);

    /// <summary>Reads the log back, unless what it holds is known.</summary>
    public void Verify(CancellationToken cancellation) => held ??= [.. log.IdsSince(mark, source, cancellation).TakeLast(MostIds)];

    /// <summary>
    /// Moves the mark to the log's end, which keeps the next reading short. Only while no event waits and none can be a replay:
    /// then every later event lands after the mark.
    /// </summary>
    public void Settle()
    {
        if (settledAt is not { } last || time.GetElapsedTime(last) >= SettleEvery)
        {
            (mark, held, settledAt) = (log.End(source), [], time.GetTimestamp());
        }
    }
}
