using System.Runtime.InteropServices;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Readings;
using Monitor.Host.Files.Text;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Tuning;

/// <summary>
/// A replay's readings in a scratch file, 20 bytes each, so that some of its series can be replayed again once it is known which matter.
/// The input itself may be a pipe, and is slower to read.
/// </summary>
internal sealed class ReadingSpool(MonitorOptions monitor) : IDisposable
{
    private const int NoSeries = -1;
    private const int EndOfRow = -2;
    private const int BlockLength = 4096;

    private readonly FileStream file = ScratchFile.Create();
    private readonly List<Entry> unwritten = new(BlockLength);
    private readonly List<(FileSeries Series, bool IsWatched, bool IsGate)?> known = [];
    private readonly SeriesPatterns? gateNames = monitor.GateNames();

    /// <param name="series">The reading's series.</param>
    /// <param name="value">Its value.</param>
    /// <param name="time">Its time.</param>
    /// <param name="fault">Why the first replay refused it, if it did.</param>
    public void Add(FileSeries series, double value, DateTime? time, RejectReason? fault)
    {
        while (known.Count <= series.Index)
        {
            known.Add(null);
        }

        var (_, isWatched, isGate) = known[series.Index] ??= (series, monitor.Watches(series.Name), gateNames?.Match(series.Name) == true);
        if (isWatched || isGate)
        {
            // A table of few series would have room for it.
            Append(new Entry(value, time?.Ticks ?? 0, fault == RejectReason.TooManySeries && !isGate ? NoSeries : series.Index));
        }
    }

    /// <summary>Only gates care where a row ends.</summary>
    public void EndRow()
    {
        if (gateNames is not null)
        {
            Append(new Entry(0, 0, EndOfRow));
        }
    }

    /// <summary>Feeds some series to a table. The others only move its clock and its gates, so that it forgets what the first replay forgot. Several may run at once.</summary>
    /// <param name="table">An empty table.</param>
    /// <param name="names">The series.</param>
    /// <param name="take">Given each event, before the next reading.</param>
    public void Replay(SeriesTable table, IReadOnlySet<string> names, Action<AlertEvent> take)
    {
        byte[]?[] chosen = [.. known.Select(entry => entry?.Series is { } series && names.Contains(series.Name) ? series.Utf8Name : null)];
        List<AlertEvent> events = [];
        var block = new Entry[BlockLength];
        for (long offset = 0, end = file.Length; offset < end;)
        {
            for (var rest = MemoryMarshal.AsBytes(block.AsSpan()); !rest.IsEmpty;)
            {
                int read = RandomAccess.Read(file.SafeFileHandle, rest, offset);
                rest = read > 0 ? rest[read..] : throw new EndOfStreamException("the report's scratch file was cut short.");
                offset += read;
            }

            Feed(block);
        }

        Feed(CollectionsMarshal.AsSpan(unwritten));
        Feed([new Entry(0, 0, EndOfRow)]);

        void Feed(ReadOnlySpan<Entry> entries)
        {
            foreach (var (value, ticks, series) in entries)
            {
                DateTime? time = ticks == 0 ? null : new DateTime(ticks, DateTimeKind.Utc);
                if (series == EndOfRow)
                {
                    table.EndRecord(events);
                }
                else if (series != NoSeries && chosen[series] is { } name)
                {
                    table.Observe(name, value, time, events);
                }
                else if (series != NoSeries && known[series] is (var gate, var isWatched, IsGate: true))
                {
                    table.HearGate(gate.Utf8Name, value, time, events);
                    table.AdvanceClock(isWatched ? time : null, events);
                }
                else
                {
                    table.AdvanceClock(time, events);
                }

                if (events.Count > 0)
                {
                    events.ForEach(take);
                    events.Clear();
                }
            }
        }
    }

    public void Dispose() => file.Dispose();

    private void Append(Entry entry)
    {
        unwritten.Add(entry);
        if (unwritten.Count == BlockLength)
        {
            file.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(unwritten)));
            unwritten.Clear();
        }
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(double Value, long Ticks, int Series);
}
