using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Peers;

/// <summary>What an instance tells the others of itself.</summary>
internal sealed record InstanceReport
{
    public Guid Instance { get; init; }

    /// <summary>Those that it has open.</summary>
    public IReadOnlyList<SourcePartition> Partitions { get; init; } = [];

    /// <summary>Why it is not ready, or null.</summary>
    public string? Obstacle { get; init; }

    public bool IsConnected { get; init; }

    /// <summary>A partition has not reached the end of its log since it was opened.</summary>
    public bool IsCatchingUp { get; init; }

    public long Lag { get; init; }

    public IReadOnlyList<FeedStatus> Feeds { get; init; } = [];

    public IReadOnlyList<string> FailingSinks { get; init; } = [];
}
