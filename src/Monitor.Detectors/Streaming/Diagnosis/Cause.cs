namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The explanation of an alarm.</summary>
internal abstract record Cause;

/// <summary>The variance or the kurtosis has changed at the index <paramref name="Start"/>.</summary>
internal sealed record SpreadChange(long Start, ChangeKind Kind, Comparison Comparison, double ClusteringBefore) : Cause
{
    public ChangeDirection Direction => Comparison.Direction(Kind);
}

/// <summary>The level has moved, and has been steady since <paramref name="Settled"/>.</summary>
/// <param name="Start">The index at which it most likely left.</param>
/// <param name="Stirred">The index from which the values may have been on their way, at or before the start.</param>
/// <param name="Settled">The index at which it arrived.</param>
/// <param name="Before">The level that it left.</param>
/// <param name="After">The level that it arrived at.</param>
/// <param name="IsSharp">Whether it moved further than a drift does before it is noticed.</param>
internal sealed record LevelShift(long Start, long Stirred, long Settled, double Before, double After, bool IsSharp) : Cause;

/// <summary>The values bear out no change of the kind that the alarm was for.</summary>
internal sealed record NoChange : Cause;
