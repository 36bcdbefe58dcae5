using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Partitions;

/// <summary>
/// Incidents that opened and were accepted within one backlog. Nobody has heard of them, so those that last at the end of the log are shown for a while.
/// There are at most as many as the kinds of change of the partition's series.
/// </summary>
internal sealed class MissedFaults
{
    // Several scrapes, and less than an alert's hold.
    private static readonly TimeSpan ShownFor = TimeSpan.FromMinutes(5);

    private readonly OrderedDictionary<(string Monitor, string Series, ChangeKind Kind), Entry> faults = [];

    /// <summary>False during a partition's very first backlog, which is history and no outage.</summary>
    public bool IsWatching { get; set; }

    /// <summary>The events that accepted them.</summary>
    public IEnumerable<AlertEvent> Shown => faults.Values.Where(fault => fault.ShownUntil is not null).Select(fault => fault.Ending);

    public static MissedFaults Restore(BinaryReader reader)
    {
        var missed = new MissedFaults();
        foreach (var fault in reader.ReadList(reader => new Entry(EventCodec.ReadAlert(reader), reader.ReadTime())))
        {
            missed.faults[KeyOf(fault.Ending)] = fault;
        }

        return missed;
    }

    /// <summary>Takes an event of an incident that has never been open at the end of the log.</summary>
    public void Record(AlertEvent alert)
    {
        // A change back is the repair, and whether it is a whole one is judged at the end.
        if (IsWatching && alert.Change.Reason == ResolveReason.Accepted
            && (!faults.TryGetValue(KeyOf(alert), out var earlier) || earlier.Ending.Change.Direction == alert.Change.Direction))
        {
            faults[KeyOf(alert)] = new Entry(alert, null);
        }
    }

    /// <summary>The end of the log is reached. Returns whether anything has changed.</summary>
    public bool Review(DateTime now, Func<AlertEvent, TrackedSeries?> seriesOf)
    {
        IsWatching = true;
        if (faults.Values.All(fault => fault.ShownUntil > now))
        {
            return false;
        }

        bool Lasts(AlertEvent ending) => seriesOf(ending) is { } series && LastingChange.Shows(series, ending.Change);
        Entry[] kept = [.. faults.Values.Where(fault => fault.ShownUntil is { } end ? end > now : Lasts(fault.Ending))];
        faults.Clear();
        Array.ForEach(kept, fault => faults[KeyOf(fault.Ending)] = fault with { ShownUntil = fault.ShownUntil ?? now + ShownFor });
        return true;
    }

    public void Save(BinaryWriter writer) => writer.WriteList(faults.Values, static (writer, fault) =>
    {
        EventCodec.Write(writer, fault.Ending);
        writer.WriteTime(fault.ShownUntil);
    });

    private static (string, string, ChangeKind) KeyOf(AlertEvent alert) => (alert.Monitor, alert.Series, alert.Change.Kind);

    private sealed record Entry(AlertEvent Ending, DateTime? ShownUntil);
}
