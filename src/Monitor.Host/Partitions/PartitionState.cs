using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Outbox;

namespace Monitor.Host.Partitions;

/// <summary>All that a checkpoint holds of a partition, and the layout in which it does.</summary>
internal sealed partial class PartitionState(IReadOnlyList<MonitorState> monitors)
{
    public IReadOnlyList<MonitorState> Monitors => monitors;

    /// <summary>How many partitions the topic had when it was first read. Those added since are read from their start.</summary>
    public int FirstPartitionCount { get; init; }

    /// <summary>Whether it sends readings to a repartition topic.</summary>
    public bool Scatters => monitors.Any(monitor => monitor.Role == TopicRole.Scatter);

    /// <summary>Empty where the broker has none.</summary>
    public string TopicId { get; set; } = "";

    /// <summary>How often the partition's offsets have gone back.</summary>
    public int Epoch { get; private set; }

    public long NextOffset { get; set; }

    public IncidentBook Incidents { get; private init; } = new();

    public MissedFaults Missed { get; private set; } = new();

    public ActionJournal Actions { get; private set; } = new();

    /// <summary>The outboxes as they were restored.</summary>
    public IReadOnlyList<SavedOutbox> SavedOutboxes { get; private set; } = [];

    /// <summary>The monitors whose saved series were given up, each with the settings they were saved under.</summary>
    public List<(MonitorState Monitor, string SavedKey)> Restarted { get; } = [];

    /// <summary>No checkpoint holds it in this shape yet: it is new, or its monitors or its topic are.</summary>
    public bool IsNewlyShaped { get; set; }

    public int SeriesCount => monitors.Sum(monitor => monitor.Table.Series.Count);

    /// <summary>The share of its series that have changed since it was last saved.</summary>
    public double UnsavedShare => SeriesCount == 0 ? 1 : (double)monitors.Sum(monitor => monitor.Table.Unsaved) / SeriesCount;

    /// <summary>Reads a checkpoint's first head alone, for no monitor.</summary>
    public static PartitionState RestoreHead(CheckpointReader checkpoint) => RestoreHead(checkpoint, [], out _);

    public static PartitionState Restore(CheckpointReader checkpoint, IReadOnlyList<MonitorState> monitors)
    {
        PartitionState state;
        do
        {
            // Each increment has a whole head, and brings the monitors up to date.
            state = RestoreHead(checkpoint, monitors, out int savedMonitors);
            int continued = 0;
            for (int i = 0; i < savedMonitors; i++)
            {
                checkpoint.ReadPart(reader => continued += state.RestoreMonitor(reader, checkpoint) ? 1 : 0);
            }

            state.IsNewlyShaped = continued != savedMonitors || continued != monitors.Count;
        }
        while (checkpoint.NextIncrement());

        return state;
    }

    public void Save(CheckpointWriter checkpoint, IReadOnlyList<SavedOutbox> outboxes)
    {
        checkpoint.WritePart(writer =>
        {
            writer.Write(monitors.Count);
            writer.Write(FirstPartitionCount);
            writer.Write(TopicId);
            writer.Write(Epoch);
            writer.Write(NextOffset);
            Incidents.Save(writer);
            writer.WriteList(outboxes, WriteOutbox);
            Missed.Save(writer);
            Actions.Save(writer);
            WriteSections(writer, outboxes);
            writer.EndSections();
        });
        foreach (var monitor in monitors)
        {
            checkpoint.WritePart(writer =>
            {
                writer.Write(monitor.Route.Monitor.Name);
                writer.Write(monitor.StateKey);
                monitor.Save(writer, checkpoint.IsIncrement);
            });
        }
    }

    /// <summary>The offsets from this one on will be given to other records. The series go on.</summary>
    public void Rewind(long offset)
    {
        (Epoch, NextOffset, LeaderEpoch, IsNewlyShaped) = (Epoch + 1, offset, null, true);
        foreach (var monitor in monitors)
        {
            monitor.NextOffset = offset;
        }
    }

    /// <summary>The events that close incidents whose series is gone: its monitor was removed or restarted, or no longer includes it.</summary>
    public List<AlertEvent> ExpireOrphans() =>
    [
        .. Incidents.Open.Select(incident => incident.Latest)
            .Where(alert => SeriesOf(alert) is null)
            .OrderBy(alert => alert.Source?.Offset).ThenBy(alert => alert.Incident, StringComparer.Ordinal)
            .Select(alert => alert with { Change = alert.Change with { Status = EventStatus.Resolved, Reason = ResolveReason.Expired } }),
    ];

    /// <summary>The events that bring restored state in line with the present settings.</summary>
    public List<AlertEvent> ApplySettings()
    {
        var events = ExpireOrphans();
        foreach (var monitor in monitors)
        {
            monitor.Table.ApplyRules(events);
        }

        return events;
    }

    /// <summary>With their present figures, which move on without events.</summary>
    public OpenIncident[] OpenIncidents() =>
    [
        .. Incidents.Open.Select(incident => incident.Latest is var (_, _, told)
            && SeriesOf(incident.Latest)?.Detector.OpenIncidents.FirstOrDefault(change => (change.Kind, change.OpenedIndex) == (told.Kind, told.OpenedIndex)) is { } present
                ? incident with { Latest = incident.Latest with { Change = present } }
                : incident),
    ];

    public TrackedSeries? SeriesOf(AlertEvent alert) => Find(alert.Monitor)?.Table.Find(alert.Series);

    public MonitorState? Find(string monitor) => monitors.FirstOrDefault(candidate => candidate.Route.Monitor.Name == monitor);

    private static PartitionState RestoreHead(CheckpointReader checkpoint, IReadOnlyList<MonitorState> monitors, out int savedMonitors)
    {
        (PartitionState? state, int count) = (null, 0);
        checkpoint.ReadPart(reader =>
        {
            count = reader.ReadInt32();
            state = new PartitionState(monitors)
            {
                FirstPartitionCount = reader.ReadInt32(),
                TopicId = reader.ReadString(),
                Epoch = reader.ReadInt32(),
                NextOffset = reader.ReadInt64(),
                Incidents = IncidentBook.Restore(reader),
                SavedOutboxes = reader.ReadList(ReadOutbox),
            };
            if (!checkpoint.IsAtEndOfPart)
            {
                (state.Missed, state.Actions) = (MissedFaults.Restore(reader), ActionJournal.Restore(reader));
            }

            if (checkpoint.Format >= SavedSections.FirstFormat)
            {
                reader.ReadSections(state.ReadSection);
            }

            state.Missed.IsWatching = true;
        });
        savedMonitors = count;
        return state!;
    }

    private static void WriteOutbox(BinaryWriter writer, SavedOutbox outbox)
    {
        writer.Write(outbox.Sink);
        writer.WriteList(outbox.Waiting, EventCodec.Write);
        writer.Write(outbox.Mark is not null);
        if (outbox.Mark is { } mark)
        {
            writer.Write(mark.Log);
            writer.Write(mark.Partition);
            writer.Write(mark.Position);
        }
    }

    private static SavedOutbox ReadOutbox(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadList(EventCodec.ReadAlert),
        reader.ReadBoolean() ? new LogMark(reader.ReadString(), reader.ReadInt32(), reader.ReadInt64()) : null);

    private bool RestoreMonitor(BinaryReader reader, CheckpointReader checkpoint)
    {
        var (monitor, savedKey) = (Find(reader.ReadString()), reader.ReadString());
        if (monitor is not null && SavedOverrides.In(savedKey, monitor.StateKey) is { } overrides)
        {
            monitor.Restore(reader, overrides, checkpoint);
            return savedKey == monitor.StateKey;
        }

        if (monitor is not null)
        {
            Restarted.Add((monitor, savedKey));
        }

        return false;
    }
}
