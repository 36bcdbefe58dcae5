using System.Buffers.Binary;
using System.IO.Hashing;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors.Snapshots;

/// <summary>
/// Writes a snapshot: the magic and the format's number, a frame for each series, and an empty frame. A frame is its length, its content, and a checksum
/// that is seeded by the one before. Nothing points backwards, so a snapshot can be sent while it is made.
/// </summary>
internal sealed class SnapshotWriter
{
    private readonly Stream output;
    private ulong checksum;

    public SnapshotWriter(Stream output)
    {
        this.output = output;
        Span<byte> head = stackalloc byte[Magic.Length + sizeof(int)];
        Magic.CopyTo(head);
        BinaryPrimitives.WriteInt32LittleEndian(head[Magic.Length..], SavedSections.CurrentFormat);
        output.Write(head);
        checksum = XxHash3.HashToUInt64(head);
    }

    public static ReadOnlySpan<byte> Magic => "SGMWSNAP"u8;

    public int Count { get; private set; }

    /// <summary>A slip of the hand must not replace the state file, a configuration or an export.</summary>
    public static void RefuseOtherFile(string flag, string path)
    {
        if (Directory.Exists(path))
        {
            throw new UsageException($"{flag}: {path} is a folder. Give a file's name.");
        }

        if (File.Exists(path) && !IsSnapshotOrEmpty(path))
        {
            throw new UsageException($"{flag}: {path} is there already, and is no snapshot. Give another name.");
        }
    }

    /// <summary>Puts a whole snapshot in the place of a file, or leaves that as it was. Returns the number of series.</summary>
    public static int WriteFile(string path, IEnumerable<SavedSeries> series)
    {
        // The name is beside the target, since a rename is atomic only within one file system.
        string target = File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : path;
        string unfinished = $"{target}.{Path.GetRandomFileName()}.tmp";
        try
        {
            int count;
            using (var file = new FileStream(unfinished, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16))
            {
                var writer = new SnapshotWriter(file);
                foreach (var one in series)
                {
                    writer.Write(one);
                }

                writer.Finish();
                file.Flush(flushToDisk: true);
                count = writer.Count;
            }

            File.Move(unfinished, target, overwrite: true);
            return count;
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    public void Write(SavedSeries series)
    {
        using var content = new MemoryStream(series.State.Count + 256);
        using var writer = new BinaryWriter(content);
        writer.Write(series.Name);
        writer.Write(series.StateKey);
        writer.Write(series.Latest);
        writer.Write(series.Format);
        writer.Write(series.State);
        WriteFrame(content.GetBuffer().AsSpan(0, (int)content.Length));
        Count++;
    }

    /// <summary>A snapshot without this ending is refused as torn.</summary>
    public void Finish() => WriteFrame([]);

    // A device such as /dev/null is empty too, but a rename would put a plain file in its place.
    private static bool IsSnapshotOrEmpty(string path)
    {
        if (Path.GetFullPath(path).StartsWith("/dev/", StringComparison.Ordinal) && !Path.GetFullPath(path).StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            return false;
        }

        if (new FileInfo(path).Length == 0)
        {
            return true;
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        Span<byte> start = stackalloc byte[Magic.Length];
        return Magic.StartsWith(start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)]);
    }

    private void WriteFrame(ReadOnlySpan<byte> content)
    {
        Span<byte> number = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteInt32LittleEndian(number, content.Length);
        output.Write(number[..sizeof(int)]);
        output.Write(content);
        checksum = XxHash3.HashToUInt64(content, unchecked((long)checksum));
        BinaryPrimitives.WriteUInt64LittleEndian(number, checksum);
        output.Write(number);
    }
}
