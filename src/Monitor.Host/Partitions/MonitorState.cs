using Monitor.Host.Monitors;
using Monitor.Host.State;

namespace Monitor.Host.Partitions;

/// <summary>What one monitor knows of one partition.</summary>
internal sealed class MonitorState(MonitorRoute route, TopicRole role, int partitions)
{
    // Far more source partitions than a monitor has; it only bounds what foreign records in the topic could add.
    private const int MostSources = 100_000;

    private readonly Dictionary<long, Origin> latestBySource = [];

    public MonitorRoute Route => route;

    public TopicRole Role => role;

    public SeriesTable Table { get; } = new(route.Monitor, partitions) { PagesForLearntTrouble = true };

    /// <summary>It is ahead of the partition's when another monitor has yet to take a record that this one has taken.</summary>
    public long NextOffset { get; set; }

    /// <summary>When a reading was last taken, by the clock; null before the first.</summary>
    public DateTime? HeardAt { get; set; }

    public string StateKey => role == TopicRole.Direct ? route.Monitor.StateKey : $"{route.Monitor.StateKey}; repartition_topic={route.RepartitionTopic}";

    /// <summary>Whether a relayed reading comes for the first time.</summary>
    public bool IsNew(RelayedReading reading)
    {
        if (latestBySource.TryGetValue(reading.Source, out var latest) ? !reading.Origin.IsAfter(latest) : latestBySource.Count >= MostSources)
        {
            return false;
        }

        latestBySource[reading.Source] = reading.Origin;
        return true;
    }

    public void Save(BinaryWriter writer, bool isIncrement)
    {
        writer.Write(NextOffset);
        writer.WriteList(latestBySource, static (writer, source) =>
        {
            writer.Write(source.Key);
            writer.Write(source.Value.Epoch);
            writer.Write(source.Value.Offset);
            writer.Write(source.Value.Ordinal);
        });
        Table.Save(writer, isIncrement);
        writer.WriteTime(HeardAt);
    }

    public void Restore(BinaryReader reader, SavedOverrides overrides, CheckpointReader checkpoint)
    {
        NextOffset = reader.ReadInt64();
        foreach (var (source, origin) in reader.ReadList(reader => (reader.ReadInt64(), new Origin(reader.ReadInt32(), reader.ReadInt64(), reader.ReadInt32()))))
        {
            latestBySource[source] = origin;
        }

        Table.Restore(reader, overrides, checkpoint.Increment > 0, checkpoint.Format);
        if (!checkpoint.IsAtEndOfPart)
        {
            Table.RestoreControls(reader, checkpoint.Format);
            HeardAt = reader.ReadTime();
        }
    }
}
