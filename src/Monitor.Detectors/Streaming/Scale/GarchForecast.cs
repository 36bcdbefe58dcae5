using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Scale;

/// <summary>
/// A GARCH(1,1) forecast (Bollerslev, 1986) of the variance, in units of the regime's. Its weights are typical of markets and not fitted:
/// a forecast that follows recent values corrects its own errors, which errs towards silence. It reacts as strongly as the series clusters.
/// </summary>
internal struct GarchForecast(double relativeStrength)
{
    private const double TypicalReaction = 0.10;

    // Slower than is typical, so that a long lull is not held against the forecast.
    private const double Reversion = 0.007;

    // In variances. A lone spike must not blind the detectors, nor a leap in variance hide itself at once.
    private const double LargestShock = 6;

    private double reaction = TypicalReaction * Math.Min(relativeStrength, relativeStrength * relativeStrength);
    private double variance = 1;

    /// <summary>Divides a residual by the spread that was forecast for it.</summary>
    public double Standardise(double residual)
    {
        var standardised = residual / Math.Sqrt(variance);
        var shock = double.MinNative(residual * residual, LargestShock * variance);
        variance = Reversion + (reaction * shock) + ((1 - Reversion - reaction) * variance);
        return standardised;
    }

    public void Transfer(StateCodec codec) => (reaction, variance) = (codec.Pass(reaction), codec.Pass(variance));
}
