namespace Monitor.Host.Files.Text;

/// <summary>Lets a pipe be read again from its start, by keeping what has passed until the last reading begins.</summary>
internal sealed class RewindableStream(Stream source) : Stream
{
    private const int MostInMemory = 4 << 20;

    private Stream kept = new MemoryStream();
    private bool keeping = !source.CanSeek;
    private long position;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    /// <summary>Zero for a pipe.</summary>
    public override long Length { get; } = source.CanSeek ? source.Length : 0;

    public override long Position
    {
        get => Volatile.Read(ref position);
        set => throw new NotSupportedException();
    }

    public void Rewind(bool forTheLastTime)
    {
        (source.CanSeek ? source : kept).Position = position = 0;
        keeping &= !forTheLastTime;
    }

    public override int Read(Span<byte> buffer)
    {
        int count = kept.Read(buffer);
        if (count == 0)
        {
            count = source.Read(buffer);
            Keep(buffer[..count]);
        }

        Volatile.Write(ref position, position + count);
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        kept.Dispose();
        source.Dispose();
        base.Dispose(disposing);
    }

    private void Keep(ReadOnlySpan<byte> bytes)
    {
        if (!keeping)
        {
            return;
        }

        if (kept is MemoryStream { Length: > MostInMemory } memory)
        {
            kept = ScratchFile.Create();
            memory.WriteTo(kept);
        }

        kept.Write(bytes);
    }
}
