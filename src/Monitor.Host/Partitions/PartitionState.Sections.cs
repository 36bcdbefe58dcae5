using Monitor.Host.Monitors;

namespace Monitor.Host.Partitions;

/// <summary>The <see cref="SavedSections"/> of a partition. They are in its head, which every increment holds whole.</summary>
internal sealed partial class PartitionState
{
    private const string LeaderEpochSection = "leader-epoch";

    /// <summary>Kafka's leader epoch of the last record that was read, or null where that is not known.</summary>
    public int? LeaderEpoch { get; set; }

    private void WriteSections(BinaryWriter writer)
    {
        if (LeaderEpoch is { } epoch)
        {
            writer.WriteSection(LeaderEpochSection, epoch, static (writer, epoch) => writer.Write(epoch));
        }
    }

    private void ReadSection(string section, BinaryReader reader)
    {
        switch (section)
        {
            case LeaderEpochSection:
                LeaderEpoch = reader.ReadInt32();
                break;
        }
    }
}
