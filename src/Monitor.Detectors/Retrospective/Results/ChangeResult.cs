namespace Monitor.Detectors.Retrospective;

/// <summary>What a <see cref="ChangeTest"/> found. No number in it is NaN or infinite.</summary>
public sealed record ChangeResult
{
    internal ChangeResult()
    {
    }

    /// <summary>The number of values.</summary>
    public int Count { get; internal init; }

    /// <summary>Why the series could not be tested, as a clause such as "the series is constant"; null when it was.</summary>
    public string? NotTestedBecause { get; internal init; }

    /// <summary>The statistic of the whole series; null when it was not tested or the statistic is beyond the range of a double.</summary>
    public double? Statistic { get; internal init; }

    /// <summary>The p-value of the whole series; null when it was not tested or the method has none.</summary>
    public double? PValue { get; internal init; }

    /// <summary>Whether a change was found.</summary>
    public bool Reject { get; internal init; }

    /// <summary>The changes, ascending. A change at index k has k values before it.</summary>
    public IReadOnlyList<int> ChangePoints { get; internal init; } = [];

    /// <summary>The stretches between the changes.</summary>
    public IReadOnlyList<Segment> Segments { get; internal init; } = [];

    /// <summary>Sentences on anything that bears on the result, such as a block without variation.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>Clear dependence within the segments, which makes the p-value of a <see cref="SignificanceTest"/> too small.</summary>
    public Dependence Dependence { get; internal init; }

    /// <summary>From <see cref="ChangedSegmentTest"/>: the segment that differs most, whether or not significantly.</summary>
    public ChangedSegment? ChangedSegment { get; internal init; }

    /// <summary>From a <see cref="ResidualMethod"/>: the model that was fitted to the series.</summary>
    public ArmaModel? Arma { get; internal init; }

    /// <summary>From <see cref="MovingVarianceRatio"/>: the adjustments in the order in which they were made.</summary>
    public IReadOnlyList<VarianceAdjustment> Adjustments { get; internal init; } = [];

    /// <summary>From <see cref="BaiPerron"/>: element m is the BIC of the best partition with m breaks.</summary>
    public IReadOnlyList<double> Bic { get; internal init; } = [];

    internal static ChangeResult NotTested(string reason) => new() { NotTestedBecause = reason };
}
