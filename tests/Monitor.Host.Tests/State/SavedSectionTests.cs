using Monitor.Host.Monitors;

namespace Monitor.Host.Tests.State;

public sealed class SavedSectionTests
{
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
