using System.Buffers.Binary;
using System.IO.Hashing;

namespace Monitor.Host.Monitors.Snapshots;

/// <summary>Where a frame's content lies, with the checksums before and after it.</summary>
internal readonly record struct FramePlace(long Offset, int Length, ulong Seed, ulong Checksum);

/// <summary>Reads what <see cref="SnapshotWriter"/> wrote, from start to end. Its faults are <see cref="InvalidDataException"/>, with the cause.</summary>
internal static class SnapshotReader
{
    // A series takes some tens of kilobytes. This only keeps a damaged length from asking for gigabytes.
    private const int LongestFrame = 1 << 28;

    /// <summary>No series is given out before its checksum has held. Its state is valid until the next is asked for.</summary>
    public static IEnumerable<(SavedSeries Series, FramePlace Place)> Read(Stream input)
    {
        byte[] number = new byte[SnapshotWriter.Magic.Length + sizeof(int)], content = [];
        ulong seed = ReadHead(input, number);
        for (long offset = number.Length + sizeof(int), count = 0; ; count++)
        {
            int length = BinaryPrimitives.ReadInt32LittleEndian(Fill(input, number.AsSpan(0, sizeof(int)), count));
            if (length is < 0 or > LongestFrame)
            {
                throw Damaged(count);
            }

            content = content.Length < length ? new byte[2 * length] : content;
            ulong checksum = Checksum(Fill(input, content.AsSpan(0, length), count), seed);
            if (checksum != BinaryPrimitives.ReadUInt64LittleEndian(Fill(input, number.AsSpan(0, sizeof(ulong)), count)))
            {
                throw Damaged(count);
            }

            if (length == 0)
            {
                break;
            }

            yield return (Parse(content, length), new FramePlace(offset, length, seed, checksum));
            (offset, seed) = (offset + length + sizeof(ulong) + sizeof(int), checksum);
        }

        if (input.ReadByte() >= 0)
        {
            throw new InvalidDataException("has more bytes after its end");
        }
    }

    /// <summary>Reads the body of a daemon's answer. One that breaks off, or that stalls for too long, counts as torn.</summary>
    public static IEnumerable<SavedSeries> Receive(HttpResponseMessage response, TimeSpan patience)
    {
        using var stalled = new CancellationTokenSource();
        using var ending = stalled.Token.Register(response.Dispose);
        using var body = new BufferedStream(response.Content.ReadAsStream(), 1 << 16);
        using var series = Read(body).GetEnumerator();
        while (Next())
        {
            yield return series.Current.Series;
        }

        bool Next()
        {
            try
            {
                stalled.CancelAfter(patience);
                return series.MoveNext();
            }
            catch (Exception fault) when (fault is IOException or ObjectDisposedException)
            {
                throw new InvalidDataException(stalled.IsCancellationRequested ? "stalled" : "broke off", fault);
            }
            finally
            {
                stalled.CancelAfter(Timeout.InfiniteTimeSpan);
            }
        }
    }

    public static ulong Checksum(ReadOnlySpan<byte> content, ulong seed) => XxHash3.HashToUInt64(content, unchecked((long)seed));

    public static SavedSeries Parse(byte[] content, int length)
    {
        using var reader = new BinaryReader(new MemoryStream(content, 0, length));
        var (name, stateKey, latest, format) = (reader.ReadString(), reader.ReadString(), reader.ReadInt64(), reader.ReadInt32());
        return new SavedSeries(name, stateKey, latest, format, new ArraySegment<byte>(content, 0, length)[(int)reader.BaseStream.Position..]);
    }

    private static ulong ReadHead(Stream input, Span<byte> head)
    {
        if (input.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) < head.Length || !head.StartsWith(SnapshotWriter.Magic))
        {
            throw new InvalidDataException("is not a snapshot from 'sigmawatch learn' or 'sigmawatch backup'");
        }

        int format = BinaryPrimitives.ReadInt32LittleEndian(head[SnapshotWriter.Magic.Length..]);
        return format <= SavedSections.CurrentFormat
            ? XxHash3.HashToUInt64(head)
            : throw new InvalidDataException($"has format {format} from a newer version, and this sigmawatch reads up to {SavedSections.CurrentFormat}");
    }

    private static Span<byte> Fill(Stream input, Span<byte> buffer, long count) => input.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false) == buffer.Length
        ? buffer
        : throw new InvalidDataException($"is torn: it breaks off after {count} series");

    private static InvalidDataException Damaged(long count) => new($"is damaged: its checksum fails after {count} series");
}
