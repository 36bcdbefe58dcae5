using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>A factor for each side of the median that gives both the same mean size, so that symmetric shapes fit skewed residuals.</summary>
internal readonly record struct Skew(double Below, double Above)
{
    // The standard errors by which the sides must differ.
    private const double Significant = 4;

    // In standard deviations: a spike says nothing about its side.
    private const double Largest = 6;

    /// <summary>For residuals of variance 1. A side that is no wider than the rounding step shows only the dither.</summary>
    public static Skew Of(ReadOnlySpan<double> measured, double step)
    {
        var (below, above, squaresBelow, squaresAbove) = (0.0, 0.0, 0.0, 0.0);
        foreach (var value in measured)
        {
            var (down, up) = (RoughQuantiles.Clamp(-value, 0, Largest), RoughQuantiles.Clamp(value, 0, Largest));
            (below, above, squaresBelow, squaresAbove) = (below + down, above + up, squaresBelow + (down * down), squaresAbove + (up * up));
        }

        if (Math.Abs(above - below) <= Significant * Math.Sqrt(squaresBelow + squaresAbove) || Math.Min(below, above) <= step * measured.Length / 4)
        {
            return new Skew(1, 1);
        }

        var unit = Math.Sqrt(((squaresBelow / below / below) + (squaresAbove / above / above)) / measured.Length);
        return new Skew(1 / (below * unit), 1 / (above * unit));
    }

    public double Remove(double residual) => (double.MinNative(residual, 0) * Below) + (double.MaxNative(residual, 0) * Above);

    /// <summary>What the log-likelihood of residuals without their skew lacks of their own.</summary>
    public double LogStretch(ReadOnlySpan<double> residuals)
    {
        var below = 0;
        foreach (var residual in residuals)
        {
            below += residual < 0 ? 1 : 0;
        }

        return (below * Math.Log(Below)) + ((residuals.Length - below) * Math.Log(Above));
    }
}
