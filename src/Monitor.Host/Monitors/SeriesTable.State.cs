using System.Text;

namespace Monitor.Host.Monitors;

/// <summary>Saves the table, whole or as what has changed since it was last saved, and restores it.</summary>
internal sealed partial class SeriesTable
{
    private const string StrideSection = "stride";

    // Only series that were saved, so there are no more than the table holds.
    private readonly List<string> forgottenSinceSaved = [];

    /// <summary>How many series have changed since the table was last saved.</summary>
    public int Unsaved => series.Count(tracked => !tracked.IsSaved);

    /// <summary>No value may be queued.</summary>
    /// <param name="writer">Takes the bytes.</param>
    /// <param name="isIncrement">Whether to leave out the series that have not changed since the last call.</param>
    public void Save(BinaryWriter writer, bool isIncrement = false)
    {
        var saved = isIncrement ? series.FindAll(tracked => !tracked.IsSaved) : series;
        if (isIncrement)
        {
            writer.WriteList(forgottenSinceSaved, static (writer, name) => writer.Write(name));
        }

        clock.Save(writer);
        writer.WriteList(saved, static (writer, tracked) => tracked.Save(writer));
        eventTime.Save(writer);
        ControlCodec.Write(writer, saved);
        WriteSections(writer);
        writer.EndSections();
        saved.ForEach(tracked => tracked.IsSaved = tracked.WasEverSaved = true);
        forgottenSinceSaved.Clear();
    }

    /// <summary>
    /// Fills an empty table, or brings a restored one up to date. Series that the monitor has stopped watching are left out,
    /// as are those whose own state key has changed.
    /// </summary>
    /// <param name="reader">Stands at what <see cref="Save"/> wrote.</param>
    /// <param name="saved">The overrides that it was saved under, where they may differ from the monitor's.</param>
    /// <param name="isIncrement">As it was saved.</param>
    /// <param name="format">The format that it was saved in, if that may be an older one.</param>
    public void Restore(BinaryReader reader, SavedOverrides? saved = null, bool isIncrement = false, int format = int.MaxValue)
    {
        SeriesOptions OptionsOf(string name)
        {
            var present = Monitor.For(name);
            var former = saved is null ? present : saved.For(name) ?? Monitor.Series;
            return ReferenceEquals(former, present) || former.StateKey == present.StateKey ? present : former;
        }

        if (isIncrement && reader.ReadList(reader => reader.ReadString()).ToHashSet() is { Count: > 0 } forgotten)
        {
            series.RemoveAll(tracked => forgotten.Contains(tracked.Name) && byName.Dictionary.Remove(Encoding.UTF8.GetBytes(tracked.Name)));
        }

        clock.Restore(reader);

        // They come in the table's order, and new ones last.
        int place = 0;
        foreach (var tracked in reader.ReadList(reader => TrackedSeries.Restore(reader, OptionsOf, format)))
        {
            if (Monitor.Watches(tracked.Name) && ReferenceEquals(tracked.Options, Monitor.For(tracked.Name)))
            {
                place = Find(tracked.Name) is { } older ? series.IndexOf(older, place) : series.Count;
                Put(tracked, place);
            }
        }
    }

    /// <summary>The rest of what <see cref="Save"/> wrote, which format 1 lacks.</summary>
    public void RestoreControls(BinaryReader reader, int format = int.MaxValue)
    {
        eventTime.Restore(reader);
        ControlCodec.Read(reader, this);
        if (format >= SavedSections.FirstFormat)
        {
            reader.ReadSections(ReadSection);
        }
    }

    // Every increment holds these whole.
    private void WriteSections(BinaryWriter writer)
    {
        writer.WriteSection(StrideSection, eventTime.Stride, static (writer, stride) => writer.Write(stride));
        WriteSpent(writer);
        WriteGates(writer);
    }

    private void ReadSection(string section, BinaryReader reader)
    {
        switch (section)
        {
            case StrideSection:
                eventTime.Stride = reader.ReadInt64();
                break;
            case SpentSection:
                ReadSpent(reader);
                break;
            case GatesSection:
                ReadGates(reader);
                break;
        }
    }
}
