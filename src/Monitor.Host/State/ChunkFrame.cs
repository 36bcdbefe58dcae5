using System.Buffers.Binary;
using System.IO.Hashing;

namespace Monitor.Host.State;

/// <summary>A chunk: a checksum, a byte that says whether it ends its part, and content.</summary>
internal static class ChunkFrame
{
    /// <summary>Half of the megabyte that Kafka allows a record by default.</summary>
    public const int MaxBytes = 512 * 1024;

    public const int HeadBytes = sizeof(ulong) + 1;

    public static void Seal(Span<byte> chunk, bool endsPart, long stamp, int number)
    {
        chunk[sizeof(ulong)] = endsPart ? (byte)1 : (byte)0;
        BinaryPrimitives.WriteUInt64LittleEndian(chunk, Checksum(chunk, stamp, number));
    }

    /// <summary>Returns whether the chunk ends its part.</summary>
    public static bool Verify(ReadOnlySpan<byte> chunk, long stamp, int number) =>
        chunk.Length >= HeadBytes && BinaryPrimitives.ReadUInt64LittleEndian(chunk) == Checksum(chunk, stamp, number)
            ? chunk[sizeof(ulong)] == 1
            : throw new InvalidDataException($"its chunk {number} is missing or damaged");

    private static ulong Checksum(ReadOnlySpan<byte> chunk, long stamp, int number) => XxHash3.HashToUInt64(chunk[sizeof(ulong)..], unchecked(stamp + number));
}

/// <summary>A stream that goes one way and cannot seek.</summary>
internal abstract class OneWayStream : Stream
{
    public override bool CanRead => false;

    public override bool CanWrite => false;

    public override bool CanSeek => false;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count) => CanRead ? Read(buffer.AsSpan(offset, count)) : throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count)
    {
        if (!CanWrite)
        {
            throw new NotSupportedException();
        }

        Write(buffer.AsSpan(offset, count));
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Flush()
    {
    }
}
