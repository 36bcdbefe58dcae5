using Monitor.Sinks.Fleet;

namespace Monitor.Host.Monitors;

/// <summary>The mutes, actions and silences of a table's series, as they stand in saved state. A series without any takes no room.</summary>
internal static class ControlCodec
{
    public static void Write(BinaryWriter writer, IReadOnlyList<TrackedSeries> all)
    {
        TakenAction[] actions = [.. all.SelectMany(series => series.Actions).Distinct()];
        var places = actions.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        writer.WriteList(actions, WriteAction);
        writer.WriteList([.. all.Where(series => series.IsMuted || series.Actions.Length > 0 || series.Silence is not null)], (BinaryWriter writer, TrackedSeries series) =>
        {
            writer.Write(series.Name);
            writer.Write(series.IsInMaintenance);
            writer.WriteTime(series.MutedUntil);
            writer.WriteList(series.Actions, (writer, action) => writer.Write7BitEncodedInt(places[action]));
            writer.Write(series.Silence is not null);
            series.Silence?.Save(writer);
        });
    }

    public static void Read(BinaryReader reader, SeriesTable table)
    {
        var actions = reader.ReadList(ReadAction);

        // Takes what belongs to a series that was not restored.
        var discarded = TrackedSeries.Start("", table.Monitor.Series);
        for (int left = reader.Read7BitEncodedInt(); left > 0; left--)
        {
            var series = table.Find(reader.ReadString()) ?? discarded;
            series.IsInMaintenance = reader.ReadBoolean();
            series.MutedUntil = reader.ReadTime();
            series.Actions = reader.ReadList(reader => actions[reader.Read7BitEncodedInt()]);
            series.Silence = reader.ReadBoolean() ? SeriesSilence.Restore(series, reader) : series.Silence;
        }
    }

    private static void WriteAction(BinaryWriter writer, TakenAction action)
    {
        writer.Write((byte)action.Kind);
        writer.WriteTime(action.Time);
        writer.WriteTime(action.Until);
        writer.Write(action.Comment);
        writer.Write(action.Epoch);
        writer.Write(action.Offset);
    }

    private static TakenAction ReadAction(BinaryReader reader) =>
        new((ActionKind)reader.ReadByte(), reader.ReadTime()!.Value, reader.ReadTime(), reader.ReadString(), reader.ReadInt32(), reader.ReadInt64());
}
