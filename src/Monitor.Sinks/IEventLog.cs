using Monitor.Sinks.Events;

namespace Monitor.Sinks;

/// <summary>A sink that can be read back. That is how it gets each event exactly once: what is already there is not sent again.</summary>
/// <remarks>Its questions throw <see cref="IOException"/> when the log cannot be reached.</remarks>
internal interface IEventLog : IEventSink
{
    /// <summary>Where the next event from this source partition would land, or a place before that.</summary>
    LogMark End(SourcePartition source);

    /// <summary>The ids that may have come from this source since the mark, oldest first. Without a mark, the whole log counts.</summary>
    IEnumerable<string> IdsSince(LogMark? mark, SourcePartition source, CancellationToken cancellation);

    /// <summary>This instance has given the partition up. Called on any thread.</summary>
    void Release(SourcePartition source)
    {
    }
}

/// <param name="Log">Which log: a position means nothing in another.</param>
/// <param name="Partition">Its partition, where it has any.</param>
/// <param name="Position">An offset in it.</param>
internal sealed record LogMark(string Log, int Partition, long Position)
{
    /// <summary>When it was taken, by the clock. A later record before the position shows that the log has been cut back or created again since.</summary>
    public DateTime? Time { get; init; }
}
