using System.Text;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors.Gates;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>Takes the readings of gates to the series that they gate, under <c>only_while</c>.</summary>
internal sealed partial class SeriesTable
{
    private const string GatesSection = "gates";

    private readonly Dictionary<byte[], GateSignal>.AlternateLookup<ReadOnlySpan<byte>> signals =
        new Dictionary<byte[], GateSignal>(Utf8NameComparer.Instance).GetAlternateLookup<ReadOnlySpan<byte>>();

    private readonly List<TrackedSeries> heldInRecord = [];
    private readonly SeriesPatterns? gateNames;
    private long records;

    /// <summary>Follows the readings of each record or row. Those that have waited for a gate which it did not hold go on.</summary>
    public void EndRecord(List<AlertEvent> events)
    {
        records++;
        if (heldInRecord.Count == 0)
        {
            return;
        }

        foreach (var tracked in heldInRecord)
        {
            Release(tracked, events);
        }

        heldInRecord.Clear();
    }

    /// <summary>Takes a reading as that of a gate alone, if it is one.</summary>
    public void HearGate(ReadOnlySpan<byte> name, double value, DateTime? time, List<AlertEvent> events)
    {
        if (gateNames is null || !double.IsFinite(value) || (signals.TryGetValue(name, out var known) ? known : NewSignal(name)) is not { } signal)
        {
            return;
        }

        (signal.Latest, signal.Record) = ((value, time), records);
        foreach (var tracked in signal.Gated)
        {
            // The snapshot has already heard the gate up to the end of its history.
            if (tracked.Seam?.IsInHistory(time) != true)
            {
                tracked.Gate!.Hear(value, time);
                tracked.IsSaved = false;
                Release(tracked, events);
            }
        }
    }

    private GateSignal? NewSignal(ReadOnlySpan<byte> name)
    {
        // A gate that the table watches has had its signal since it was admitted.
        if (signals.Dictionary.Count >= capacity || byName.ContainsKey(name))
        {
            return null;
        }

        string text = Encoding.UTF8.GetString(name);
        return gateNames!.Match(text) ? SignalOf(text) : null;
    }

    private GateSignal SignalOf(string name)
    {
        byte[] key = Encoding.UTF8.GetBytes(name);
        return signals.TryGetValue(key, out var signal) ? signal : signals.Dictionary[key] = new GateSignal(name);
    }

    private void ConnectGate(TrackedSeries tracked, bool isNew)
    {
        if (gateNames?.Match(tracked.Name) == true)
        {
            SignalOf(tracked.Name);
        }

        if (tracked is { Gate: { } gate, Signal: null })
        {
            tracked.Signal = SignalOf(gate.Name);
            tracked.Signal.Gated.Add(tracked);
            if (tracked.Signal.Latest is var (value, time) && (!gate.IsSeen || (isNew && tracked.Seam?.IsInHistory(time) != true)))
            {
                gate.Hear(value, time);
            }
        }
    }

    private static void DisconnectGate(TrackedSeries tracked)
    {
        tracked.Gate?.Held = null;
        tracked.Signal?.Gated.Remove(tracked);
    }

    // Runs with each sweep, so that the gates of machines that are gone do not fill the table.
    private void ForgetIdleGates(long forgetBefore)
    {
        foreach (var (key, signal) in signals.Dictionary)
        {
            if (signal.Gated.Count == 0 && !(signal.Latest?.Time?.Ticks >= forgetBefore) && !byName.ContainsKey(key))
            {
                signals.Dictionary.Remove(key);
            }
        }
    }

    private RejectReason? PassGate(TrackedSeries tracked, double value, DateTime? time, long previous, List<AlertEvent> events)
    {
        Release(tracked, events);
        if (!tracked.Gate!.Holds(value, time, previous, wasReadInRecord: tracked.Signal!.Record == records))
        {
            return SampleIfRunning(tracked, value, time, events);
        }

        if (!tracked.Gate.WaitsForNextRecord && heldInRecord.Count < capacity)
        {
            heldInRecord.Add(tracked);
        }

        return null;
    }

    private void Release(TrackedSeries tracked, List<AlertEvent> events)
    {
        if (tracked.Gate!.Held is var (value, time))
        {
            tracked.Gate.Held = null;
            if (SampleIfRunning(tracked, value, time, events) is not null)
            {
                Notes.Add(ReadingNote.Unusable, tracked.Name);
            }
        }
    }

    private RejectReason? SampleIfRunning(TrackedSeries tracked, double value, DateTime? time, List<AlertEvent> events)
    {
        var state = tracked.Gate!.Judge(time);
        if (state == GateState.Stopped)
        {
            tally.Accepted++;
            Notes.Add(ReadingNote.Stopped, tracked.Name);
            return null;
        }

        if (state != GateState.Running)
        {
            Notes.Add(ReadingNote.Ungated, tracked.Name);
        }

        return Sample(tracked, value, time, events);
    }

    private void WriteGates(BinaryWriter writer)
    {
        if (signals.Dictionary.Count == 0)
        {
            return;
        }

        List<GateSignal> heard = [.. signals.Dictionary.Values.Where(signal => signal.Latest is not null).OrderBy(signal => signal.Name, StringComparer.Ordinal)];
        writer.WriteSection(GatesSection, heard, static (writer, heard) => writer.WriteList(heard, static (writer, signal) =>
        {
            writer.Write(signal.Name);
            writer.Write(signal.Latest!.Value.Value);
            writer.WriteTime(signal.Latest.Value.Time);
        }));
    }

    private void ReadGates(BinaryReader reader)
    {
        signals.Dictionary.Clear();
        foreach (var (name, value, time) in reader.ReadList(reader => (reader.ReadString(), reader.ReadDouble(), reader.ReadTime())))
        {
            if (gateNames?.Match(name) == true)
            {
                SignalOf(name).Latest = (value, time);
            }
        }
    }
}
