using System.Text;

namespace Monitor.Host.Monitors;

/// <summary>
/// The named sections that end a saved series, monitor and partition. Each has a length, so a reader passes over those that it does not know,
/// and over the end of one that has grown. What has no section keeps the value that it starts with.
/// </summary>
internal static class SavedSections
{
    /// <summary>The format in which checkpoints and snapshots are written.</summary>
    public const int CurrentFormat = 4;

    /// <summary>The first format that has them.</summary>
    public const int FirstFormat = 4;

    // A buffer that one large section has stretched is not kept.
    private const int LargestKeptBuffer = 1 << 16;

    [ThreadStatic]
    private static BinaryWriter? spare;

    public static void WriteSection<T>(this BinaryWriter writer, string name, T content, Action<BinaryWriter, T> write)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);

        // The buffer is taken away while it is in use, since a section may hold sections.
        var inner = spare ?? new BinaryWriter(new MemoryStream());
        spare = null;
        var buffer = (MemoryStream)inner.BaseStream;
        buffer.SetLength(0);
        write(inner, content);
        writer.Write(name);
        writer.Write7BitEncodedInt((int)buffer.Length);
        writer.Write(buffer.GetBuffer(), 0, (int)buffer.Length);
        spare = buffer.Capacity <= LargestKeptBuffer ? inner : null;
    }

    /// <summary>Follows the last section, even if there is none.</summary>
    public static void EndSections(this BinaryWriter writer) => writer.Write("");

    /// <param name="reader">Stands at the first section.</param>
    /// <param name="read">Given each section's name, and a reader of that section alone.</param>
    public static void ReadSections(this BinaryReader reader, Action<string, BinaryReader> read)
    {
        while (reader.ReadString() is { Length: > 0 } name)
        {
            byte[] content = new byte[reader.Read7BitEncodedInt()];
            reader.BaseStream.ReadExactly(content);
            using var section = new BinaryReader(new MemoryStream(content), Encoding.UTF8);
            read(name, section);
        }
    }
}
