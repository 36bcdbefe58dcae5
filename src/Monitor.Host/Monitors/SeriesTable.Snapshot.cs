using Monitor.Host.Monitors.Snapshots;

namespace Monitor.Host.Monitors;

/// <summary>Starts a series from the monitor's snapshot when it is first seen.</summary>
internal sealed partial class SeriesTable
{
    private const string SpentSection = "spent";

    // The series that were forgotten here must not go back to the snapshot. There are no more of them than it holds.
    private HashSet<string> spent = [];
    private ulong spentIn;

    /// <summary>Told of each series that starts from the snapshot, before any of its events.</summary>
    public Action<TrackedSeries>? Adopted { get; set; }

    /// <summary>Whether the trouble that lasts at the end of a learnt history pages. A replay gives only the events of its own readings.</summary>
    public bool PagesForLearntTrouble { get; init; }

    private TrackedSeries? Adopt(string name, SeriesOptions options)
    {
        // The keys differ only where an override is being tried out, since a snapshot that does not fit its monitor is refused.
        if (Monitor.Snapshot is not { } snapshot || (spentIn == snapshot.Id && spent.Contains(name))
            || snapshot.Find(name) is not { } saved || saved.StateKey != options.StateKey)
        {
            return null;
        }

        using var reader = saved.OpenState();
        var tracked = TrackedSeries.Restore(reader, _ => options, saved.Format);
        (tracked.IsFromSnapshot, tracked.Seam) = (true, saved.Latest > 0 ? new Seam(saved.Latest) : null);
        Put(tracked, series.Count);
        ControlCodec.Read(reader, this);
        tracked.IsWithheld &= PagesForLearntTrouble || tracked.IsYoung;
        Adopted?.Invoke(tracked);
        tracked.ApplyRules(eventTime.Now, changes);
        silences.Schedule(tracked.Silence);
        return tracked;
    }

    private void NoteForgotten(string name)
    {
        if (Monitor.Snapshot is { } snapshot && snapshot.Contains(name))
        {
            (spent, spentIn) = (spentIn == snapshot.Id ? spent : [], snapshot.Id);
            spent.Add(name);
        }
    }

    private void WriteSpent(BinaryWriter writer)
    {
        if (spent.Count > 0)
        {
            writer.WriteSection(SpentSection, this, static (writer, table) =>
            {
                writer.Write(table.spentIn);
                writer.WriteList(table.spent, static (writer, name) => writer.Write(name));
            });
        }
    }

    private void ReadSpent(BinaryReader reader) => (spentIn, spent) = (reader.ReadUInt64(), [.. reader.ReadList(reader => reader.ReadString())]);
}
