namespace Monitor.Detectors.Streaming.Preparation;

/// <summary>
/// A GARCH(1,1) forecast of the variance, in units of the regime's. Its weights are typical of markets and not fitted:
/// a forecast that follows recent values corrects its own errors, which errs towards silence.
/// </summary>
internal struct Volatility()
{
    private const double Reaction = 0.10;
    private const double Persistence = 0.88;

    // A lone spike must not blind the detectors for long.
    private const double LargestShock = 25;

    private double variance = 1;

    /// <summary>Divides a residual by the spread that was forecast for it.</summary>
    public double Standardise(double residual)
    {
        var standardised = residual / Math.Sqrt(variance);
        var shock = double.MinNative(residual * residual, LargestShock * variance);
        variance = 1 - Reaction - Persistence + (Reaction * shock) + (Persistence * variance);
        return standardised;
    }
}
