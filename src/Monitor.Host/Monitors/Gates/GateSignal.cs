namespace Monitor.Host.Monitors.Gates;

/// <summary>A series that gates others. It need not be watched itself.</summary>
internal sealed class GateSignal(string name)
{
    public string Name => name;

    public List<TrackedSeries> Gated { get; } = [];

    /// <summary>Its latest reading, for a series that begins after it.</summary>
    public (double Value, DateTime? Time)? Latest { get; set; }

    /// <summary>The table's count of records when it was last read.</summary>
    public long Record { get; set; } = -1;
}
