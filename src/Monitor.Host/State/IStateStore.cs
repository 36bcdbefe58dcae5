using Monitor.Sinks.Events;

namespace Monitor.Host.State;

/// <summary>
/// Keeps two slots for each partition, each with chunks and a manifest that is written last.
/// Calls throw <see cref="IOException"/> while the store cannot be used, and <see cref="InvalidDataException"/> for a damaged checkpoint.
/// </summary>
internal interface IStateStore : IDisposable
{
    /// <summary>This instance is about to load the partition as its owner. What earlier owners save from now on must not win over what it saves.</summary>
    void Claim(SourcePartition partition)
    {
    }

    /// <summary>The partition's state is in use, so the store need not hold it for a second reading.</summary>
    void Loaded(SourcePartition partition)
    {
    }

    /// <summary>This instance will not save the partition again without a new claim.</summary>
    void Release(SourcePartition partition)
    {
    }

    /// <summary>Ends with why the partition could not be saved now, or with null. It blocks nobody, while a write to a store that does not answer would.</summary>
    Task<string?> ProbeAsync(SourcePartition partition) => Task.FromResult<string?>(null);

    /// <summary>Starts to replace what a slot holds. Several partitions may be written at once.</summary>
    ISlotWriter BeginWrite(SourcePartition partition, int slot);

    /// <summary>Starts to add to the chunks that this owner has last committed to a slot. Null if the store does not have them any more, or never adds.</summary>
    ISlotWriter? BeginIncrement(SourcePartition partition, int slot, int chunks) => null;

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
/// <param name="Chunks">Read on demand, as often as need be. A chunk's memory may be reused for the next.</param>
internal sealed record StoredCheckpoint(int Slot, byte[]? Manifest, IEnumerable<ArraySegment<byte>> Chunks);

/// <summary>State that must not be used or overwritten, such as that of a newer version. The daemon stops.</summary>
internal sealed class StateRefusedException(string message) : Exception(message);
