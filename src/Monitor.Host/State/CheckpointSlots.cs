using Monitor.Sinks.Events;

namespace Monitor.Host.State;

/// <summary>One partition's checkpoints. A new one never goes into the slot of the last good one, which is there to fall back on.</summary>
internal sealed class CheckpointSlots(IStateStore store, SourcePartition partition)
{
    private int nextSlot;

    /// <summary>The newest checkpoint that is whole, or null.</summary>
    /// <param name="read">Reads a checkpoint's parts.</param>
    /// <param name="passedOver">Told why a newer one could not be used.</param>
    /// <param name="cancellation">Stops a long reading.</param>
    public T? Load<T>(Func<CheckpointReader, T> read, Action<string> passedOver, CancellationToken cancellation)
        where T : class
    {
        foreach (var stored in store.ReadNewestFirst(partition, cancellation))
        {
            try
            {
                var manifest = Manifest.Parse(stored.Manifest ?? throw new InvalidDataException("its writing was cut short"));
                using var reader = new CheckpointReader(manifest, stored.Chunks);
                var state = read(reader);
                nextSlot = 1 - stored.Slot;
                return state;
            }
            catch (InvalidDataException damage)
            {
                passedOver(damage.Message);
            }
        }

        return null;
    }

    /// <summary>Returns the checkpoint's size.</summary>
    public long Save(Action<CheckpointWriter> write)
    {
        using var slot = store.BeginWrite(partition, nextSlot);
        using var writer = new CheckpointWriter(slot, Random.Shared.NextInt64());
        write(writer);
        writer.Commit();
        nextSlot = 1 - nextSlot;
        return writer.BytesWritten;
    }
}
