namespace Monitor.Detectors.Streaming;

/// <summary>Where a series stands now. A figure that is not known yet is null.</summary>
public readonly record struct SeriesStatus
{
    /// <summary>Whether it is warming up, calm or changed.</summary>
    public SeriesState State { get; init; }

    /// <summary>The number of analysed values.</summary>
    public long Count { get; init; }

    /// <summary>The time of the latest value.</summary>
    public DateTime? LastTime { get; init; }

    /// <summary>The estimated start of the latest change.</summary>
    public DateTime? LastChangeTime { get; init; }

    /// <summary>The recent variance over the baseline's.</summary>
    public double? VarianceRatio { get; init; }

    /// <summary>The recent kurtosis: 3 for a normal distribution.</summary>
    public double? Kurtosis { get; init; }

    /// <summary>The latest blockwise test of the variance.</summary>
    public double? VariancePValue { get; init; }

    /// <summary>The latest blockwise test of the kurtosis.</summary>
    public double? KurtosisPValue { get; init; }

    /// <summary>The false alarms that the budget allows in a day of event time, at the series' pace.</summary>
    public double? FalseAlarmsPerDay { get; init; }

    /// <summary>Whether its spread changes as a habit, so that only what it has not shown before pages. Null without the long memory.</summary>
    public bool? IsRestless { get; init; }

    /// <summary>Whether it is muted.</summary>
    public bool IsMuted { get; init; }
}

/// <summary>The state of a series.</summary>
public enum SeriesState
{
    /// <summary>It has too little history for an alarm.</summary>
    WarmingUp,

    /// <summary>It fits its baseline.</summary>
    Calm,

    /// <summary>It has an open incident.</summary>
    Changed,
}

/// <summary>A copy of the analysed values that a detector still holds, oldest first.</summary>
/// <param name="FirstIndex">The index of the first value.</param>
/// <param name="Values">The values, after the transform.</param>
/// <param name="Times">Their times, or null where the series has none.</param>
public sealed record SeriesHistory(long FirstIndex, IReadOnlyList<double> Values, IReadOnlyList<DateTime>? Times)
{
    /// <summary>What the long memory makes of them. Null without it, and until it knows a usual range.</summary>
    public SpreadHistory? Spread { get; init; }

    /// <summary>The same for the tails, as kurtoses: those of the steps of a process, or of returns over their moving scale.</summary>
    public SpreadHistory? Tails { get; init; }
}

/// <summary>A series' spread beside its usual range, as standard deviations of its noise. A <c>season</c> is divided out.</summary>
/// <param name="Values">The spread at each retained value; NaN for the first few.</param>
/// <param name="UsualLow">The lowest that counts as usual now.</param>
/// <param name="UsualHigh">The highest.</param>
public sealed record SpreadHistory(IReadOnlyList<double> Values, double UsualLow, double UsualHigh);
