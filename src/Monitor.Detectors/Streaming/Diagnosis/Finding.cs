namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The explanation of an alarm.</summary>
/// <param name="Start">The index at which the change began.</param>
internal abstract record Finding(long Start);

/// <summary>The variance or the kurtosis has changed.</summary>
internal sealed record SpreadChange(long Start, ChangeKind Kind, Comparison Comparison) : Finding(Start)
{
    public ChangeDirection Direction => Comparison.Direction(Kind);
}

/// <summary>The level has moved, and has been steady since <paramref name="Settled"/>. A slight move is followed without a word.</summary>
internal sealed record LevelShift(long Start, long Settled, double Before, double After, bool IsMarked) : Finding(Start);
