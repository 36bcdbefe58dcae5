using Monitor.Host.Page.Plots;

namespace Monitor.Host.Commands.Inspect;

/// <summary>The first four moments of values of any size, in one pass. What is undefined is NaN.</summary>
internal sealed class RunningMoments
{
    private double origin;

    // Sums are kept in units of the largest distance from the first value, so that fourth powers neither overflow nor vanish.
    private double unit;
    private Moments scaled;

    public long Count => scaled.Count;

    public double Mean => Count > 0 ? origin + (scaled.Mean * unit) : double.NaN;

    /// <summary>With n - 1 as the divisor.</summary>
    public double Variance => scaled.Variance * unit * unit;

    public double Skewness => Math.Sqrt(Count) * scaled.M3 / Math.Pow(scaled.M2, 1.5);

    public double Kurtosis => scaled.Kurtosis;

    public void Add(double value)
    {
        origin = Count == 0 ? value : origin;
        double distance = Math.Clamp(value - origin, double.MinValue, double.MaxValue);
        if (Math.Abs(distance) > unit)
        {
            (scaled, unit) = (scaled.Times(unit / Math.Abs(distance)), Math.Abs(distance));
        }

        scaled = scaled.With(Moments.Of(unit == 0 ? 0 : distance / unit));
    }
}
