using System.Collections.Concurrent;
using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Host.Kafka;
using Monitor.Host.State;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Partitions;

/// <summary>A partition's state, with the offset from which it is to be read.</summary>
internal sealed record OpenedPartition(PartitionState State, CheckpointSlots Slots);

/// <summary>The consumer has brought an offset that it had passed.</summary>
/// <param name="NewFrom">The offset from which the log holds other records than those that were read, if the broker has shown that.</param>
/// <param name="IsAtOpening">It was the first thing to come, so the broker has just been asked about the saved leader epoch.</param>
internal sealed record StepBack(long? NewFrom, bool IsAtOpening);

/// <summary>Loads a partition from its checkpoint or starts it afresh, and alone decides where it is read from. Safe on any thread.</summary>
/// <param name="client">The consumer.</param>
/// <param name="admin">An admin client on its connection.</param>
/// <param name="clients">Makes further clients.</param>
/// <param name="startFrom">Where to begin without saved state.</param>
/// <param name="firstPartitionCounts">By topic; it outlives the configuration.</param>
/// <param name="context">The configuration in force.</param>
internal sealed partial class PartitionOpener(
    IConsumer<Ignore, Ignore> client, IAdminClient admin, KafkaClients clients, StartFrom startFrom,
    ConcurrentDictionary<string, int> firstPartitionCounts, PipelineContext context)
{
    private readonly ConcurrentDictionary<string, bool> restartsLogged = [];

    /// <summary>False for a topic that no monitor reads, which a pattern can bring.</summary>
    public bool IsWanted(string topic) =>
        !(context.OwnTopics.Contains(topic) || MonitorRoute.IsInternal(topic)) || context.Routes.Any(route => route.RoleFor(topic, context.OwnTopics) is not null);

    /// <summary>Throws while the broker or the store cannot be asked: starting afresh would forget every baseline.</summary>
    /// <param name="source">The partition.</param>
    /// <param name="topics">What was learnt for the partitions that are opened together.</param>
    /// <param name="stepBack">Why it was closed, if its offsets went back.</param>
    /// <param name="cancellation">Stops a long reading.</param>
    public OpenedPartition Open(SourcePartition source, ConcurrentDictionary<string, TopicFacts> topics, StepBack? stepBack, CancellationToken cancellation)
    {
        try
        {
            return Load(source, topics.GetOrAdd(source.Topic, topic => new TopicFacts(admin, topic)), stepBack, cancellation);
        }
        catch
        {
            topics.TryRemove(source.Topic, out _);
            throw;
        }
    }

    private WatermarkOffsets AskEnds(SourcePartition source) => client.QueryWatermarkOffsets(new TopicPartition(source.Topic, source.Partition), KafkaClients.Patience);

    private OpenedPartition Load(SourcePartition source, TopicFacts facts, StepBack? stepBack, CancellationToken cancellation)
    {
        var log = AskEnds(source);
        cancellation.ThrowIfCancellationRequested();
        context.Store.Claim(source);
        context.Metrics.LostRecords(source.Topic, 0);
        var slots = new CheckpointSlots(context.Store, source);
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

        if (slots.Load(checkpoint => PartitionState.Restore(checkpoint, NewMonitors()), PassedOver, cancellation) is { } restored)
        {
            // A former owner may have read on and saved since the end was asked for.
            FollowLog(source, restored, facts, (log.High < restored.NextOffset ? AskEnds(source) : log).High, stepBack, cancellation);
            Resume(source, restored);
            return new OpenedPartition(restored, slots);
        }

        if (anyPassedOver)
        {
            LogNoneWhole(context.Log, source.Topic, source.Partition);
        }

        return new OpenedPartition(Start(source, NewMonitors(), facts, log, cancellation), slots);
    }

    // Reading a log again from its start would feed old values to live series, so only a new topic is.
    private void FollowLog(SourcePartition source, PartitionState state, TopicFacts facts, long end, StepBack? stepBack, CancellationToken cancellation)
    {
        string id = facts.Id ?? (state.TopicId == "" ? "" : throw new IOException("the broker does not say whether it is still the same topic"));
        bool hasIds = state.TopicId != "" && id != "";
        if (hasIds ? state.TopicId != id : stepBack is not null || end < state.NextOffset)
        {
            LogRecreated(context.Log, source.Topic, source.Partition, hasIds ? "was" : "has gone back, as if it was");
            state.Rewind(0);
            state.LatestTimestampMs = -1;
        }
        else if (CutAt(source, state, end, stepBack, cancellation) is { } cut && cut < state.NextOffset)
        {
            LogTruncated(context.Log, source.Topic, source.Partition, state.NextOffset - cut, cut);
            state.Rewind(cut);
        }
        else if (stepBack is not null && end >= state.NextOffset)
        {
            LogOffsetRefused(context.Log, source.Topic, source.Partition, state.NextOffset);
        }

        (state.TopicId, state.IsNewlyShaped) = (id, state.IsNewlyShaped || state.TopicId != id);
    }

    // The log's end is only the last resort, since a producer may have added to it after the loss.
    private long? CutAt(SourcePartition source, PartitionState state, long end, StepBack? stepBack, CancellationToken cancellation)
    {
        long? cut = stepBack?.NewFrom;
        if (cut is null && state.LatestTimestampMs is >= 0 and < long.MaxValue and var latest)
        {
            cut = RefilledTail.Find(client, clients, new TopicPartition(source.Topic, source.Partition), Math.Min(end, state.NextOffset), latest, cancellation);
        }

        // With a leader epoch the client asks the broker for the place as soon as it begins to read.
        return cut ?? (state.LeaderEpoch is null || stepBack is { IsAtOpening: true } ? end : null);
    }

    private void Resume(SourcePartition source, PartitionState state)
    {
        firstPartitionCounts.TryAdd(source.Topic, state.FirstPartitionCount);
        foreach (var (monitor, savedKey) in state.Restarted.Where(restart => restartsLogged.TryAdd(restart.Monitor.Route.Monitor.Name, true)))
        {
            LogRestarted(context.Log, monitor.Route.Monitor.Name, savedKey, monitor.StateKey);
        }

        foreach (var outbox in state.SavedOutboxes.Where(saved => saved.Waiting.Count > 0 && context.Pumps.All(pump => pump.Name != saved.Sink)))
        {
            context.Metrics.ForSink(outbox.Sink).Dropped(outbox.Waiting.Count);
            LogSinkGone(context.Log, outbox.Waiting.Count, outbox.Sink);
        }
    }

    private PartitionState Start(SourcePartition source, MonitorState[] monitors, TopicFacts facts, WatermarkOffsets log, CancellationToken cancellation)
    {
        if (!firstPartitionCounts.TryGetValue(source.Topic, out int firstCount))
        {
            var first = source.Partition == 0 || startFrom == StartFrom.Earliest
                ? null
                : new CheckpointSlots(context.Store, source with { Partition = 0 }).Load(PartitionState.RestoreHead, _ => { }, cancellation);
            firstCount = firstPartitionCounts.GetOrAdd(source.Topic, first?.FirstPartitionCount ?? facts.Partitions);
        }

        // A repartition topic holds only what was read after the start, so none of it may be skipped.
        bool skipsBacklog = startFrom == StartFrom.Latest && source.Partition < firstCount && monitors.All(monitor => monitor.Role != TopicRole.Gather);
        return new PartitionState(monitors) { FirstPartitionCount = firstCount, TopicId = facts.Id ?? "", NextOffset = skipsBacklog ? log.High : log.Low, IsNewlyShaped = true };
    }

    [LoggerMessage(LogLevel.Error, "A checkpoint of topic {Topic}, partition {Partition} cannot be used: {Why}. Falling back to the one before.")]
    private static partial void LogPassedOver(ILogger logger, string topic, int partition, string why);

    [LoggerMessage(LogLevel.Error, "Topic {Topic}, partition {Partition} has no whole checkpoint. Its series start afresh.")]
    private static partial void LogNoneWhole(ILogger logger, string topic, int partition);

    [LoggerMessage(LogLevel.Warning, "The topic {Topic} {Was} deleted and created again. Partition {Partition} is read from its start, and its series go on.")]
    private static partial void LogRecreated(ILogger logger, string topic, int partition, string was);

    [LoggerMessage(LogLevel.Warning, "Topic {Topic}, partition {Partition} has lost its last {Count} records, as in a power cut or an unclean election. "
        + "Its series keep them, and go on from offset {Offset}.")]
    private static partial void LogTruncated(ILogger logger, string topic, int partition, long count, long offset);

    [LoggerMessage(LogLevel.Warning, "The broker sent topic {Topic}, partition {Partition} back to records that were read before. It goes on from offset {Offset}.")]
    private static partial void LogOffsetRefused(ILogger logger, string topic, int partition, long offset);

    [LoggerMessage(LogLevel.Warning, "The series of monitor {Monitor} start afresh, because its settings have changed their meaning. They were [{Saved}] and are [{Current}].")]
    private static partial void LogRestarted(ILogger logger, string monitor, string saved, string current);

    [LoggerMessage(LogLevel.Warning, "{Count} events were waiting for the {Sink} sink, which is no longer configured. They are dropped.")]
    private static partial void LogSinkGone(ILogger logger, int count, string sink);
}
