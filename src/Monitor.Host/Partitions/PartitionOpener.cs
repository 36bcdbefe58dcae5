using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Partitions;

/// <summary>Brings the partitions of one assignment to life, from their checkpoints or afresh.</summary>
/// <param name="client">The consumer.</param>
/// <param name="admin">An admin client on its connection.</param>
/// <param name="startFrom">Where to begin without saved state.</param>
/// <param name="firstPartitionCounts">By topic; it outlives the assignment.</param>
/// <param name="context">The configuration in force.</param>
internal sealed partial class PartitionOpener(
    IConsumer<Ignore, Ignore> client, IAdminClient admin, StartFrom startFrom, Dictionary<string, int> firstPartitionCounts, PipelineContext context)
{
    private readonly Dictionary<string, TopicFacts> topics = [];
    private readonly HashSet<string> restartsLogged = [];
    private readonly LogThrottle waitLog = new(context.Time, TimeSpan.FromMinutes(1));

    /// <summary>Waits for the broker and the store as long as it takes: starting afresh would forget every baseline.</summary>
    /// <returns>Null for a topic that no monitor reads, which a pattern can bring.</returns>
    public PartitionWorker? Open(SourcePartition source, CancellationToken cancellation)
    {
        while (true)
        {
            try
            {
                var slots = new CheckpointSlots(context.Store, source);
                return Load(source, slots, cancellation) is { } state ? new PartitionWorker(source, state, slots, context) : null;
            }
            catch (Exception error) when (error is IOException or KafkaException { Error.IsFatal: false })
            {
                if (waitLog.Allows(out _))
                {
                    LogWaiting(context.Log, source.Topic, source.Partition, error.Message.TrimEnd('.'));
                }

                Task.Delay(TimeSpan.FromMilliseconds(500), context.Time, cancellation).GetAwaiter().GetResult();
            }
        }
    }

    private PartitionState? Load(SourcePartition source, CheckpointSlots slots, CancellationToken cancellation)
    {
        var facts = topics.GetValueOrDefault(source.Topic) ?? (topics[source.Topic] = new TopicFacts(admin, source.Topic));
        MonitorState[] NewMonitors() =>
        [
            .. context.Routes.SelectMany(route => route.RoleFor(source.Topic, context.OwnTopics) is { } role ? new[] { new MonitorState(route, role, facts.Partitions) } : []),
        ];

        bool anyPassedOver = false;
        void PassedOver(string why)
        {
            anyPassedOver = true;
            context.Metrics.CheckpointPassedOver();
            LogPassedOver(context.Log, source.Topic, source.Partition, why);
        }

        if ((context.OwnTopics.Contains(source.Topic) || MonitorRoute.IsInternal(source.Topic)) && NewMonitors().Length == 0)
        {
            return null;
        }

        context.Metrics.LostRecords(source.Topic, 0);
        if (slots.Load(checkpoint => PartitionState.Restore(checkpoint, NewMonitors()), PassedOver, cancellation) is { } restored)
        {
            return Resume(source, restored, facts);
        }

        if (anyPassedOver)
        {
            LogNoneWhole(context.Log, source.Topic, source.Partition);
        }

        return Start(source, NewMonitors(), facts, cancellation);
    }

    private PartitionState Resume(SourcePartition source, PartitionState state, TopicFacts facts)
    {
        firstPartitionCounts.TryAdd(source.Topic, state.FirstPartitionCount);
        if (state.TopicId != "" && facts.Id != "" && state.TopicId != facts.Id)
        {
            LogRecreated(context.Log, source.Topic, source.Partition);
            state.Rewind();
            (state.TopicId, state.IsNewlyShaped) = (facts.Id, true);
        }

        foreach (var (monitor, savedKey) in state.Restarted.Where(restart => restartsLogged.Add(restart.Monitor.Route.Monitor.Name)))
        {
            LogRestarted(context.Log, monitor.Route.Monitor.Name, savedKey, monitor.StateKey);
        }

        foreach (var outbox in state.SavedOutboxes.Where(saved => saved.Waiting.Count > 0 && context.Pumps.All(pump => pump.Name != saved.Sink)))
        {
            context.Metrics.ForSink(outbox.Sink).Dropped(outbox.Waiting.Count);
            LogSinkGone(context.Log, outbox.Waiting.Count, outbox.Sink);
        }

        return state;
    }

    private PartitionState Start(SourcePartition source, MonitorState[] monitors, TopicFacts facts, CancellationToken cancellation)
    {
        if (!firstPartitionCounts.TryGetValue(source.Topic, out int firstCount))
        {
            // Reading the memory store would take the state out of it, and this process has then seen the topic anyway.
            var first = source.Partition == 0 || startFrom == StartFrom.Earliest || context.State.Store.Kind == StoreKind.None
                ? null
                : new CheckpointSlots(context.Store, source with { Partition = 0 }).Load(PartitionState.RestoreHead, _ => { }, cancellation);
            firstPartitionCounts[source.Topic] = firstCount = first?.FirstPartitionCount ?? facts.Partitions;
        }

        // A repartition topic holds only what was read after the start, so none of it may be skipped.
        bool skipsBacklog = startFrom == StartFrom.Latest && source.Partition < firstCount && monitors.All(monitor => monitor.Role != TopicRole.Gather);
        var log = client.QueryWatermarkOffsets(new TopicPartition(source.Topic, source.Partition), KafkaClients.Patience);
        return new PartitionState(monitors) { FirstPartitionCount = firstCount, NextOffset = skipsBacklog ? log.High : log.Low, IsNewlyShaped = true };
    }

    [LoggerMessage(LogLevel.Warning, "Topic {Topic}, partition {Partition} cannot start yet: {Problem}. Trying again until it can.")]
    private static partial void LogWaiting(ILogger logger, string topic, int partition, string problem);

    [LoggerMessage(LogLevel.Error, "A checkpoint of topic {Topic}, partition {Partition} cannot be used: {Why}. Falling back to the one before.")]
    private static partial void LogPassedOver(ILogger logger, string topic, int partition, string why);

    [LoggerMessage(LogLevel.Error, "Topic {Topic}, partition {Partition} has no whole checkpoint. Its series start afresh.")]
    private static partial void LogNoneWhole(ILogger logger, string topic, int partition);

    [LoggerMessage(LogLevel.Warning, "The topic {Topic} was deleted and created again. Partition {Partition} is read from its start, and its series go on.")]
    private static partial void LogRecreated(ILogger logger, string topic, int partition);

    [LoggerMessage(LogLevel.Warning, "The series of monitor {Monitor} start afresh, because its settings have changed their meaning. They were [{Saved}] and are [{Current}].")]
    private static partial void LogRestarted(ILogger logger, string monitor, string saved, string current);

    [LoggerMessage(LogLevel.Warning, "{Count} events were waiting for the {Sink} sink, which is no longer configured. They are dropped.")]
    private static partial void LogSinkGone(ILogger logger, int count, string sink);
}
