namespace Monitor.Sinks.Fleet;

/// <summary>What the X-bar and S charts of a series show.</summary>
/// <param name="Subgroups">The latest subgroups, oldest first.</param>
internal sealed record ControlChart(IReadOnlyList<Subgroup> Subgroups)
{
    /// <summary>Null during the warm-up.</summary>
    public ChartBaseline? Baseline { get; init; }

    /// <summary>The low limit for a single part.</summary>
    public double? Low { get; init; }

    /// <summary>The high limit for a single part.</summary>
    public double? High { get; init; }
}

/// <param name="Index">The index of its first contrast among the analysed values.</param>
/// <param name="Time">The time of its first part.</param>
/// <param name="Size">The number of its parts.</param>
/// <param name="Mean">Their mean.</param>
/// <param name="Variance">Their sample variance, or 0 for a single part.</param>
internal readonly record struct Subgroup(long Index, DateTime? Time, int Size, double Mean, double Variance);

/// <param name="Centre">The usual mean.</param>
/// <param name="Within">The variance of the parts within a subgroup.</param>
/// <param name="Between">The further variance of the subgroups' means.</param>
internal sealed record ChartBaseline(double Centre, double Within, double Between);
