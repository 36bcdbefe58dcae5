using Monitor.Sinks.Events;

namespace Monitor.Host.State;

/// <summary>
/// Keeps two checkpoints of each partition, each in its slot, as chunks and a manifest that is written last.
/// Calls throw <see cref="IOException"/> while the store cannot be used, and <see cref="InvalidDataException"/> for a damaged checkpoint.
/// </summary>
internal interface IStateStore : IDisposable
{
    /// <summary>Starts to replace what a slot holds. Several partitions may be written at once.</summary>
    ISlotWriter BeginWrite(SourcePartition partition, int slot);

    /// <summary>One reading at a time.</summary>
    IEnumerable<StoredCheckpoint> ReadNewestFirst(SourcePartition partition, CancellationToken cancellation);
}

internal interface ISlotWriter : IDisposable
{
    /// <summary>The chunk's memory is reused after the call.</summary>
    void Append(ArraySegment<byte> chunk);

    /// <summary>When this returns, the checkpoint survives a crash.</summary>
    void Commit(byte[] manifest);
}

/// <param name="Slot">0 or 1.</param>
/// <param name="Manifest">Null when the writing was cut short.</param>
/// <param name="Chunks">Read on demand. A chunk's memory may be reused for the next.</param>
internal sealed record StoredCheckpoint(int Slot, byte[]? Manifest, IEnumerable<ArraySegment<byte>> Chunks);

/// <summary>State that must not be used or overwritten, such as that of a newer version. The daemon stops.</summary>
internal sealed class StateRefusedException(string message) : Exception(message);
