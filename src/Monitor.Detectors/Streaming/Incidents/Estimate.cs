using Monitor.Detectors.Streaming.Diagnosis;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>The present size of an incident's change.</summary>
/// <param name="Described">The incident's latest event with the present figures.</param>
/// <param name="Factor">The factor of change in its direction.</param>
/// <param name="Least">The smallest factor that the values allow.</param>
/// <param name="Since">The index of the first value that it rests on.</param>
/// <param name="Count">How many it rests on.</param>
internal readonly record struct Estimate(ChangeEvent Described, double Factor, double Least, long Since, double Count)
{
    public static Estimate Of(ChangeEvent change, Comparison comparison, long since)
    {
        var direction = change.Direction.GetValueOrDefault();
        return new(comparison.Describe(change), comparison.Factor(change.Kind, direction), comparison.LeastFactor(change.Kind, direction), since, comparison.After.Count);
    }
}
