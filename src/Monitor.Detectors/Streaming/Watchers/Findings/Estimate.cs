using Monitor.Detectors.Streaming.Diagnosis;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>The present size of an incident's change.</summary>
/// <param name="Described">The incident's latest event with the present figures.</param>
/// <param name="Factor">The factor of change in its direction.</param>
/// <param name="Least">The smallest factor that the values allow.</param>
/// <param name="Since">The index of the first value that it rests on.</param>
/// <param name="Count">How many it rests on.</param>
internal readonly record struct Estimate(ChangeEvent Described, double Factor, double Least, long Since, double Count)
{
    /// <summary>The growth that is worth another word.</summary>
    public const double Marked = 2;

    /// <summary>A change must be at least this factor from a normal to count as trouble of its own.</summary>
    public const double Distinct = 1.25;

    /// <summary>After this many values, a figure is trusted without its margin of error.</summary>
    public const int FewestToTrust = 100;

    /// <summary>Whether the series has just moved further its way.</summary>
    public bool HasLeapt { get; init; }

    /// <summary>The direction in which the other of variance and kurtosis has changed as well, if it has.</summary>
    public ChangeDirection? OtherMoment { get; init; }

    /// <summary>For a flatline or a shift of the level, which have no factor.</summary>
    public static Estimate WithoutSize(ChangeEvent change, long count) => new(change, 1, 1, change.ChangeIndex, count - change.ChangeIndex);

    public static Estimate Of(ChangeEvent change, Comparison comparison, long since)
    {
        var direction = change.Direction.GetValueOrDefault();
        return new(comparison.Describe(change), comparison.Factor(change.Kind, direction), comparison.LeastFactor(change.Kind, direction), since, comparison.After.Count);
    }
}
