using Monitor.Sinks.Events;

namespace Monitor.Host.State;

/// <summary>
/// One partition's checkpoints. A slot holds its whole state, and then increments with only the series that have changed.
/// A whole state never goes into the slot of the last good checkpoint, which is there to fall back on.
/// </summary>
internal sealed class CheckpointSlots(IStateStore store, SourcePartition partition)
{
    /// <summary>Bounds the pieces that a restart reads, and how old the other slot can be.</summary>
    public const int MostIncrements = 64;

    private int nextSlot;

    // What this owner has last saved, unless that failed: only then is it sure of what an increment would follow.
    private Chain? latest;

    /// <summary>The newest checkpoint that is whole, or null.</summary>
    /// <param name="read">Reads a checkpoint's parts.</param>
    /// <param name="passedOver">Told why a newer one could not be used.</param>
    /// <param name="cancellation">Stops a long reading.</param>
    public T? Load<T>(Func<CheckpointReader, T> read, Action<string> passedOver, CancellationToken cancellation)
        where T : class
    {
        foreach (var stored in store.ReadNewestFirst(partition, cancellation))
        {
            for (int? increments = int.MaxValue; increments >= 0;)
            {
                CheckpointReader? reader = null;
                try
                {
                    var manifest = Manifest.Parse(stored.Manifest ?? throw new InvalidDataException("its writing was cut short"));
                    reader = new CheckpointReader(manifest with { Increments = Math.Min(increments.Value, manifest.Increments) }, stored.Chunks);
                    var state = read(reader);
                    nextSlot = 1 - stored.Slot;
                    return state;
                }
                catch (InvalidDataException damage)
                {
                    passedOver(damage.Message);

                    // All before a damaged increment is a checkpoint too.
                    increments = reader?.Increment - 1;
                }
                finally
                {
                    reader?.Dispose();
                }
            }
        }

        return null;
    }

    /// <summary>Returns the bytes written.</summary>
    /// <param name="write">Writes the parts, of the whole state or of an increment as its writer says.</param>
    /// <param name="changedShare">The share of the state that an increment would hold.</param>
    public long Save(Action<CheckpointWriter> write, double changedShare = 1)
    {
        var chain = latest?.HasRoomFor(changedShare) == true ? latest : null;
        latest = null;
        var increment = chain is null ? null : store.BeginIncrement(partition, 1 - nextSlot, chain.Chunks);
        chain = increment is null ? null : chain;
        using var slot = increment ?? store.BeginWrite(partition, nextSlot);
        var manifest = chain is null ? new Manifest(Manifest.CurrentFormat, Random.Shared.NextInt64()) : chain.Manifest with { Increments = chain.Manifest.Increments + 1 };
        using var writer = new CheckpointWriter(slot, manifest, chain?.Chunks ?? 0);
        write(writer);
        writer.Commit();
        nextSlot = chain is null ? 1 - nextSlot : nextSlot;
        latest = new Chain(manifest, writer.Chunks, chain?.WholeBytes ?? writer.BytesWritten, (chain?.AddedBytes + writer.BytesWritten) ?? 0);
        return writer.BytesWritten;
    }

    private sealed record Chain(Manifest Manifest, int Chunks, long WholeBytes, long AddedBytes)
    {
        // The increments together stay about as small as the whole state, since a restart reads both. One of half its size would save too little.
        public bool HasRoomFor(double share) => Manifest.Increments < MostIncrements && AddedBytes + (2 * share * WholeBytes) <= WholeBytes;
    }
}
