using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Sinks.Prometheus;

/// <summary>All that the gauges show. It is read afresh for each scrape, so what an instance no longer owns disappears.</summary>
internal sealed record DaemonStatus
{
    public required IFleet Fleet { get; init; }

    public bool IsConnected { get; init; }

    /// <summary>It is in its group and can read all that it should.</summary>
    public bool IsReady { get; init; }

    /// <summary>How many series may have metrics of their own.</summary>
    public int MaxExportedSeries { get; init; }

    public IReadOnlyList<(string Name, int ScatteredSeries)> Monitors { get; init; } = [];

    /// <summary>For each monitor with a snapshot: how many series that holds, and how many of them this instance has met.</summary>
    public IReadOnlyList<(string Monitor, int Series, int Met)> Snapshots { get; init; } = [];

    /// <summary>The monitors that page when their whole feed is silent for so long.</summary>
    public IReadOnlyList<(string Monitor, TimeSpan Limit)> SilenceLimits { get; init; } = [];

    public IReadOnlyList<FeedStatus> Feeds { get; init; } = [];

    /// <summary>The endings of incidents that were accepted within a backlog and still last.</summary>
    public IReadOnlyList<AlertEvent> MissedFaults { get; init; } = [];

    public IReadOnlyList<PartitionStatus> Partitions { get; init; } = [];

    public IReadOnlyList<(string Name, int Waiting)> Sinks { get; init; } = [];

    public IReadOnlyList<string> FailingSinks { get; init; } = [];
}

/// <summary>An input partition. A figure that is unknown, or does not apply, is null.</summary>
internal sealed record PartitionStatus(SourcePartition Source, long? Lag, long Queued, TimeSpan? UnsavedFor, long? CheckpointBytes, TimeSpan? CheckpointDuration);
