using Monitor.Detectors.Streaming.Reference;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>
/// A second opinion that needs no model. Residuals also grow when a series merely changes its rhythm and the model predicts it
/// less well; a change of spread shows in the plain differences between values too (von Neumann and others, 1941).
/// </summary>
internal static class DifferenceCheck
{
    // Second differences see noise under a smooth signal that first differences do not.
    private const int Orders = 2;

    // A factor that speaks for itself, however large that of the residuals is.
    private const double Plain = 3;

    /// <summary>Whether the differences from a position on have changed in the same way, if not by as much.</summary>
    public static bool BearsOut(RegimeWindow window, int start, SpreadChange change, double step)
    {
        // Halfway in logarithms. Differences mix values, which halves an excess of kurtosis to begin with.
        var least = Math.Min(Plain, Math.Pow(change.Comparison.Factor(change.Kind, change.Direction), change.Kind == ChangeKind.Variance ? 0.5 : 0.25));
        Span<double> differences = stackalloc double[window.Count];
        Span<double> scaled = stackalloc double[window.Count];
        window.Values.CopyTo(differences);
        for (var order = 1; order <= Orders; order++)
        {
            for (var i = window.Count - 1; i >= order; i--)
            {
                differences[i] -= differences[i - 1];
                scaled[i] = differences[i] / window.ScaleAt(i);
            }

            // The first differences after the start still reach back before it.
            var locationScale = LocationScale.Of(scaled[order..start]);
            locationScale.Measure(scaled, scaled);
            var after = scaled[Math.Min(start + order, window.Count - 1)..];
            var own = new Comparison(Moments.Of(scaled[order..start], step / locationScale.Deviation), Moments.Of(after, step / locationScale.Deviation), 1);
            if (own.Factor(change.Kind, change.Direction) >= least)
            {
                return true;
            }
        }

        return false;
    }
}
