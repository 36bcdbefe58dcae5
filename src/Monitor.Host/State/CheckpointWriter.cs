using System.Buffers;

namespace Monitor.Host.State;

/// <summary>Writes a checkpoint as parts, a chunk at a time, so that saving needs no second copy of the state.</summary>
/// <param name="slot">Takes the chunks.</param>
/// <param name="manifest">Completes it.</param>
/// <param name="earlierChunks">Those that an increment follows.</param>
internal sealed class CheckpointWriter(ISlotWriter slot, Manifest manifest, int earlierChunks) : OneWayStream
{
    private byte[]? chunk = ArrayPool<byte>.Shared.Rent(ChunkFrame.MaxBytes);
    private int filled = ChunkFrame.HeadBytes;

    public override bool CanWrite => true;

    public bool IsIncrement => manifest.Increments > 0;

    /// <summary>With the earlier ones.</summary>
    public int Chunks { get; private set; } = earlierChunks;

    public long BytesWritten { get; private set; }

    /// <summary>A reader can pass over a part without understanding it.</summary>
    public void WritePart(Action<BinaryWriter> write)
    {
        using var writer = new BinaryWriter(this, System.Text.Encoding.UTF8, leaveOpen: true);
        write(writer);
        Emit(endsPart: true);
    }

    public void Commit() => slot.Commit(manifest.ToBytes());

    public override void WriteByte(byte value) => Write([value]);

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty)
        {
            if (filled == ChunkFrame.MaxBytes)
            {
                Emit(endsPart: false);
            }

            int taken = Math.Min(buffer.Length, ChunkFrame.MaxBytes - filled);
            buffer[..taken].CopyTo(chunk.AsSpan(filled));
            filled += taken;
            buffer = buffer[taken..];
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (Interlocked.Exchange(ref chunk, null) is { } rented)
        {
            ArrayPool<byte>.Shared.Return(rented);
        }

        base.Dispose(disposing);
    }

    private void Emit(bool endsPart)
    {
        ChunkFrame.Seal(chunk.AsSpan(0, filled), endsPart, manifest.Stamp, Chunks++);
        slot.Append(new ArraySegment<byte>(chunk!, 0, filled));
        BytesWritten += filled;
        filled = ChunkFrame.HeadBytes;
    }
}
