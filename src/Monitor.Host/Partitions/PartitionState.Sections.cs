using Monitor.Host.Monitors;
using Monitor.Sinks.Outbox;

namespace Monitor.Host.Partitions;

/// <summary>The <see cref="SavedSections"/> of a partition. They are in its head, which every increment holds whole.</summary>
internal sealed partial class PartitionState
{
    private const string LeaderEpochSection = "leader-epoch";
    private const string LatestTimestampSection = "latest-timestamp";
    private const string MarkTimesSection = "mark-times";
    private const string UpsetsSection = "upsets";

    /// <summary>Kafka's leader epoch of the last record that was read, or null where that is not known.</summary>
    public int? LeaderEpoch { get; set; }

    /// <summary>The journal's stamp up to which the events of its upsets have gone into its outboxes.</summary>
    public long UpsetsTakenUpTo { get; set; }

    /// <summary>The latest Kafka timestamp of all the records that were read, in milliseconds since 1970. It is negative before the first.</summary>
    public long LatestTimestampMs { get; set; } = -1;

    private void WriteSections(BinaryWriter writer, IReadOnlyList<SavedOutbox> outboxes)
    {
        writer.WriteSection(MarkTimesSection, outboxes, static (writer, outboxes) => writer.WriteList(outboxes, static (writer, outbox) => writer.WriteTime(outbox.Mark?.Time)));
        writer.WriteSection(UpsetsSection, UpsetsTakenUpTo, static (writer, stamp) => writer.Write(stamp));
        writer.WriteSection(LatestTimestampSection, LatestTimestampMs, static (writer, timestamp) => writer.Write(timestamp));
        if (LeaderEpoch is { } epoch)
        {
            writer.WriteSection(LeaderEpochSection, epoch, static (writer, epoch) => writer.Write(epoch));
        }
    }

    private void ReadSection(string section, BinaryReader reader)
    {
        switch (section)
        {
            case MarkTimesSection:
                var times = reader.ReadList(EventCodec.ReadTime);
                SavedOutboxes = [.. SavedOutboxes.Zip(times, (outbox, time) => outbox.Mark is { } mark ? outbox with { Mark = mark with { Time = time } } : outbox)];
                break;
            case UpsetsSection:
                UpsetsTakenUpTo = reader.ReadInt64();
                break;
            case LatestTimestampSection:
                LatestTimestampMs = reader.ReadInt64();
                break;
            case LeaderEpochSection:
                LeaderEpoch = reader.ReadInt32();
                break;
        }
    }
}
