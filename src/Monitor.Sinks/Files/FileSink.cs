using System.Text;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Files;

/// <summary>Appends events to a JSON Lines file. It is opened for each delivery, so it can be rotated at any time.</summary>
internal sealed class FileSink(string path) : IEventLog
{
    // An event is far shorter, so a longer unfinished line is not ours.
    private const int LongestLine = 64 * 1024;

    private readonly string path = Path.GetFullPath(path);

    private static ReadOnlySpan<byte> LineStart => "{\"schema\":"u8;

    public Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        try
        {
            using var file = Open();
            if (file.CanSeek)
            {
                MoveToWholeLine(file);
            }

            file.Write(Encoding.UTF8.GetBytes(string.Concat(events.Select(alert => EventJson.ToLine(alert) + "\n"))));
            file.Flush(flushToDisk: true);
            return Task.FromResult(new Delivery(events.Count));
        }
        catch (IOException error)
        {
            return Task.FromResult(new Delivery(0, new DeliveryFailure(error.Message)));
        }
    }

    public LogMark End(SourcePartition source)
    {
        using var file = Open();
        return new LogMark(path, 0, file.CanSeek ? file.Length - UnfinishedLine(file).Length : 0);
    }

    public IEnumerable<string> IdsSince(LogMark? mark, SourcePartition source, CancellationToken cancellation)
    {
        using var file = Open();
        if (!file.CanSeek)
        {
            yield break;
        }

        // Without its line break even a whole event counts as unwritten, since the next delivery cuts it off.
        long end = file.Length - UnfinishedLine(file).Length;
        file.Position = mark?.Log == path && mark.Position <= end ? mark.Position : 0;
        using var bytes = new BufferedStream(file);
        List<byte> line = [];
        for (long left = end - file.Position; left > 0 && bytes.ReadByte() is >= 0 and var next; left--)
        {
            if (next == '\n')
            {
                cancellation.ThrowIfCancellationRequested();
                if (EventJson.IdOf(line.ToArray()) is { } id)
                {
                    yield return id;
                }

                line.Clear();
            }
            else if (line.Count < LongestLine)
            {
                line.Add((byte)next);
            }
        }
    }

    // A crash or a full disk can leave half an event, which is cut off. Anything else is kept, and ended.
    private static void MoveToWholeLine(FileStream file)
    {
        byte[] rest = UnfinishedLine(file);
        bool isOurs = rest.AsSpan().StartsWith(LineStart) || LineStart.StartsWith(rest);
        if (isOurs && rest.Length > 0)
        {
            file.SetLength(file.Length - rest.Length);
        }

        file.Seek(0, SeekOrigin.End);
        file.Write(isOurs ? [] : "\n"u8);
    }

    private static byte[] UnfinishedLine(FileStream file)
    {
        byte[] tail = new byte[Math.Min(file.Length, LongestLine)];
        int read = RandomAccess.Read(file.SafeFileHandle, tail, file.Length - tail.Length);
        return tail[(tail.AsSpan(0, read).LastIndexOf((byte)'\n') + 1)..read];
    }

    private FileStream Open()
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new IOException(error.Message, error);
        }
    }
}
