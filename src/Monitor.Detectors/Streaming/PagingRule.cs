namespace Monitor.Detectors.Streaming;

/// <summary>Which changes open an incident. Any other change is reported as a notice.</summary>
public sealed record PagingRule
{
    /// <summary>The kinds that page. A level shift never does.</summary>
    public IReadOnlyList<ChangeKind> Kinds { get; init; } = [ChangeKind.Variance, ChangeKind.Kurtosis, ChangeKind.Flatline];

    /// <summary>The directions that page.</summary>
    public IReadOnlyList<ChangeDirection> Directions { get; init; } = [ChangeDirection.Up, ChangeDirection.Down];

    /// <summary>The smallest factor that pages, either way: 2 pages for a doubling or a halving.</summary>
    public double MinRatio { get; init; } = 1;
}
