using Monitor.Host.Monitors;
using Monitor.Host.Partitions;
using Monitor.Host.State;
using Monitor.Sinks;

namespace Monitor.Host.Tests.State;

public sealed class SavedSectionTests
{
    [Fact]
    public void A_partition_keeps_what_shows_a_log_to_have_been_cut()
    {
        using var store = new MemoryStore();
        var slots = new CheckpointSlots(store, new("in", 0));
        var mark = new LogMark("events", 0, 32) { Time = new DateTime(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc) };
        var state = new PartitionState([]) { LeaderEpoch = 3, LatestTimestampMs = 1234 };
        slots.Save(checkpoint => state.Save(checkpoint, [new("webhook", [], null), new("kafka", [], mark)]));

        var restored = slots.Load(PartitionState.RestoreHead, why => Assert.Fail(why), CancellationToken.None)!;

        Assert.Equal((3, 1234), (restored.LeaderEpoch, restored.LatestTimestampMs));
        Assert.Equal([null, mark], restored.SavedOutboxes.Select(outbox => outbox.Mark));
    }

    [Fact]
    public void A_reader_passes_over_unknown_sections_and_unread_ends()
    {
        using var saved = new MemoryStream();
        using var writer = new BinaryWriter(saved);
        writer.WriteSection("unknown", new byte[100_000], static (writer, bytes) => writer.Write(bytes));
        writer.WriteSection("grown", 7, static (writer, number) =>
        {
            writer.Write(number);
            writer.WriteSection("inner", "added later", static (writer, text) => writer.Write(text));
        });
        writer.EndSections();
        writer.Write("what follows");
        saved.Position = 0;
        using var reader = new BinaryReader(saved);
        List<int> read = [];

        reader.ReadSections((name, section) => read.AddRange(name == "grown" ? [section.ReadInt32()] : []));

        Assert.Equal([7], read);
        Assert.Equal("what follows", reader.ReadString());
    }
}
