namespace Monitor.Sinks.Fleet;

/// <summary>How a series' <c>only_while</c> stands. Without a gate that is seen and heard, the series is watched all the time.</summary>
internal enum GateState
{
    Unseen,
    Silent,
    Stopped,
    Running,
}

/// <param name="Series">The gate's name.</param>
/// <param name="State">How it stands.</param>
/// <param name="Since">The event time since which it has stood so, if that is known.</param>
internal sealed record GateStatus(string Series, GateState State, DateTime? Since);
