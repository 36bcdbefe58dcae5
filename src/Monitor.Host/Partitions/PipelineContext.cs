using Microsoft.Extensions.Logging;
using Monitor.Host.Journal;
using Monitor.Host.State;
using Monitor.Sinks.Outbox;
using Monitor.Sinks.Prometheus;

namespace Monitor.Host.Partitions;

/// <summary>What the partitions share under one configuration. A reload makes a new one.</summary>
internal sealed record PipelineContext
{
    public required IReadOnlyList<MonitorRoute> Routes { get; init; }

    public required IReadOnlyDictionary<string, MonitorLog> MonitorLogs { get; init; }

    public required IReadOnlySet<string> OwnTopics { get; init; }

    public required IReadOnlyList<SinkPump> Pumps { get; init; }

    public required StateOptions State { get; init; }

    public required IStateStore Store { get; init; }

    public required EventJournal Journal { get; init; }

    /// <summary>Lets one partition at a time take its periodic checkpoint, so that the others keep detecting.</summary>
    public required SemaphoreSlim CheckpointTurn { get; init; }

    /// <summary>Lets as many workers analyse as there are cores. More would only crowd out the consumer's thread, the sinks and the scrapes.</summary>
    public required SemaphoreSlim Cores { get; init; }

    public required SideTopics SideTopics { get; init; }

    public required DaemonMetrics Metrics { get; init; }

    public required TimeProvider Time { get; init; }

    public required ILogger Log { get; init; }

    public List<string> Subscriptions => [.. Routes.SelectMany(route => route.Subscriptions).Distinct().Order(StringComparer.Ordinal)];
}
