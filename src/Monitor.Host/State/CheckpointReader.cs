namespace Monitor.Host.State;

/// <summary>Reads a checkpoint's parts in order. No byte is given out before its chunk's checksum has held.</summary>
internal sealed class CheckpointReader(Manifest manifest, IEnumerable<ArraySegment<byte>> stored) : OneWayStream
{
    private readonly IEnumerator<ArraySegment<byte>> chunks = stored.GetEnumerator();
    private ArraySegment<byte> unread;
    private bool isLastOfPart;
    private int number;

    public override bool CanRead => true;

    public int Format => manifest.Format;

    /// <summary>A part that an earlier version wrote ends before the fields that were added since.</summary>
    public bool IsAtEndOfPart => unread.Count == 0 && isLastOfPart;

    /// <summary>The number of the increment that is being read; 0 for the whole state that they follow.</summary>
    public int Increment { get; private set; }

    /// <summary>After the last part of the whole state or of an increment: goes on to the next increment, if there is one.</summary>
    public bool NextIncrement()
    {
        if (Increment == manifest.Increments)
        {
            return false;
        }

        Increment++;
        return true;
    }

    /// <summary>Whatever <paramref name="read"/> leaves of the part is passed over.</summary>
    public void ReadPart(Action<BinaryReader> read)
    {
        NextChunk();
        using var reader = new BinaryReader(this, System.Text.Encoding.UTF8, leaveOpen: true);
        try
        {
            read(reader);
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException("a part of it ends early");
        }

        while (!isLastOfPart)
        {
            NextChunk();
        }
    }

    public override int ReadByte()
    {
        byte one = 0;
        return Read(new Span<byte>(ref one)) == 1 ? one : -1;
    }

    public override int Read(Span<byte> buffer)
    {
        int given = 0;
        while (given < buffer.Length && (unread.Count > 0 || !isLastOfPart))
        {
            if (unread.Count == 0)
            {
                NextChunk();
            }

            int taken = Math.Min(buffer.Length - given, unread.Count);
            unread.AsSpan(0, taken).CopyTo(buffer[given..]);
            unread = unread[taken..];
            given += taken;
        }

        return given;
    }

    protected override void Dispose(bool disposing)
    {
        chunks.Dispose();
        base.Dispose(disposing);
    }

    private void NextChunk()
    {
        var chunk = chunks.MoveNext() ? chunks.Current : [];
        isLastOfPart = ChunkFrame.Verify(chunk, manifest.Stamp, number++);
        unread = chunk[ChunkFrame.HeadBytes..];
    }
}
