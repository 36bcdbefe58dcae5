using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Host.Monitors;

/// <summary>Events, and lists of anything, as they stand in saved state.</summary>
internal static class EventCodec
{
    private const byte None = byte.MaxValue;

    // Set in the status of an event that ends with the fields of format 2.
    private const byte Extended = 0x80;

    // Set in the byte after an alert's change. Before format 4 that byte only said whether a source follows.
    private const byte HasSource = 1;
    private const byte HasSections = 2;

    private const string CommentSection = "comment";
    private const string UpsetSection = "upset";

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<BinaryWriter, T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
        {
            write(writer, item);
        }
    }

    public static T[] ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read) =>
        [.. Enumerable.Range(0, reader.Read7BitEncodedInt()).Select(_ => read(reader))];

    public static void WriteTime(this BinaryWriter writer, DateTime? time) => writer.Write(time?.Ticks ?? -1);

    public static DateTime? ReadTime(this BinaryReader reader) => reader.ReadInt64() is var ticks and >= 0 ? new DateTime(ticks, DateTimeKind.Utc) : null;

    public static void WriteOptional(this BinaryWriter writer, ChangeEvent? change)
    {
        writer.Write(change is not null);
        if (change is not null)
        {
            Write(writer, change);
        }
    }

    public static ChangeEvent? ReadOptionalChange(this BinaryReader reader) => reader.ReadBoolean() ? ReadChange(reader) : null;

    public static void Write(BinaryWriter writer, AlertEvent alert)
    {
        writer.Write(alert.Monitor);
        writer.Write(alert.Series);
        Write(writer, alert.Change);
        bool hasSections = alert.Comment is not null || alert.Upset is not null;
        writer.Write((byte)((alert.Source is null ? 0 : HasSource) | (hasSections ? HasSections : 0)));
        if (alert.Source is { } source)
        {
            writer.Write(source.Topic);
            writer.Write(source.Partition);
            writer.Write(source.Offset);
        }

        if (hasSections)
        {
            WriteSections(writer, alert);
        }
    }

    public static AlertEvent ReadAlert(BinaryReader reader)
    {
        var alert = new AlertEvent(reader.ReadString(), reader.ReadString(), ReadChange(reader));
        byte parts = reader.ReadByte();
        if ((parts & HasSource) != 0)
        {
            alert = alert with { Source = new RecordPlace(reader.ReadString(), reader.ReadInt32(), reader.ReadInt64()) };
        }

        if ((parts & HasSections) != 0)
        {
            reader.ReadSections((name, section) => alert = WithSection(alert, name, section));
        }

        return alert;
    }

    public static void Write(BinaryWriter writer, ChangeEvent change)
    {
        writer.Write([(byte)((byte)change.Status | Extended), (byte)change.Kind, (byte?)change.Direction ?? None, (byte?)change.Reason ?? None, (byte)change.Detector]);
        foreach (long? whole in (ReadOnlySpan<long?>)[
            change.OpenedIndex, change.OpenedTime?.Ticks, change.ChangeIndex, change.ChangeTime?.Ticks,
            change.DetectedIndex, change.DetectedTime?.Ticks, change.Length])
        {
            writer.Write(whole ?? -1);
        }

        foreach (double? figure in (ReadOnlySpan<double?>)[change.Before, change.After, change.Ratio, change.RatioLow, change.RatioHigh, change.SdBefore, change.SdAfter])
        {
            writer.Write(figure ?? double.NaN);
        }

        writer.Write(change.Explanation ?? "");
        writer.Write7BitEncodedInt(change.Escalation);
    }

    public static ChangeEvent ReadChange(BinaryReader reader)
    {
        byte? Code() => reader.ReadByte() is var code and not None ? code : null;
        long? Whole() => reader.ReadInt64() is var whole and >= 0 ? whole : null;
        double? Figure() => reader.ReadDouble() is var figure and not double.NaN ? figure : null;

        byte status = reader.ReadByte();
        var change = new ChangeEvent
        {
            Status = (EventStatus)(status & ~Extended),
            Kind = (ChangeKind)reader.ReadByte(),
            Direction = (ChangeDirection?)Code(),
            Reason = (ResolveReason?)Code(),
            Detector = (DetectorKinds)reader.ReadByte(),
            OpenedIndex = reader.ReadInt64(),
            OpenedTime = reader.ReadTime(),
            ChangeIndex = reader.ReadInt64(),
            ChangeTime = reader.ReadTime(),
            DetectedIndex = reader.ReadInt64(),
            DetectedTime = reader.ReadTime(),
            Length = Whole(),
            Before = Figure(),
            After = Figure(),
            Ratio = Figure(),
            RatioLow = Figure(),
            RatioHigh = Figure(),
        };
        return (status & Extended) == 0 ? change : change with
        {
            SdBefore = Figure(),
            SdAfter = Figure(),
            Explanation = reader.ReadString() is { Length: > 0 } explanation ? explanation : null,
            Escalation = reader.Read7BitEncodedInt(),
        };
    }

    private static void WriteSections(BinaryWriter writer, AlertEvent alert)
    {
        if (alert.Comment is { } comment)
        {
            writer.WriteSection(CommentSection, comment, static (writer, comment) => writer.Write(comment));
        }

        if (alert.Upset is { } upset)
        {
            writer.WriteSection(UpsetSection, upset, static (writer, upset) =>
            {
                writer.Write(upset.Opener);
                writer.WriteList(upset.Members, static (writer, member) =>
                {
                    writer.Write(member.Series);
                    writer.Write(member.Incident);
                });
            });
        }

        writer.EndSections();
    }

    private static AlertEvent WithSection(AlertEvent alert, string name, BinaryReader section) => name switch
    {
        CommentSection => alert with { Comment = section.ReadString() },
        UpsetSection => alert with { Upset = new UpsetFacts(section.ReadString(), section.ReadList(reader => new UpsetMember(reader.ReadString(), reader.ReadString()))) },
        _ => alert,
    };
}
