namespace Monitor.Host.Commands.Inspect;

/// <summary>The first four moments in one pass, by Pébay's updates. What is undefined is NaN.</summary>
internal sealed class RunningMoments
{
    private double origin;

    // Sums are kept in units of the largest distance from the first value, so that fourth powers neither overflow nor vanish.
    private double unit;
    private double mean;
    private double second;
    private double third;
    private double fourth;

    public long Count { get; private set; }

    public double Mean => Count > 0 ? origin + (mean * unit) : double.NaN;

    /// <summary>With n - 1 as the divisor.</summary>
    public double Variance => Count > 1 ? second / (Count - 1) * unit * unit : double.NaN;

    public double Skewness => Math.Sqrt(Count) * third / Math.Pow(second, 1.5);

    public double Kurtosis => Count * fourth / (second * second);

    public void Add(double value)
    {
        origin = Count == 0 ? value : origin;
        double distance = Math.Clamp(value - origin, double.MinValue, double.MaxValue);
        if (Math.Abs(distance) > unit)
        {
            double shrink = unit / Math.Abs(distance);
            (unit, mean, second, third, fourth) = (Math.Abs(distance), mean * shrink, second * Math.Pow(shrink, 2), third * Math.Pow(shrink, 3), fourth * Math.Pow(shrink, 4));
        }

        double n = ++Count, delta = (unit == 0 ? 0 : distance / unit) - mean, step = delta / n, gain = delta * step * (n - 1);
        mean += step;
        fourth += (gain * step * step * ((n * n) - (3 * n) + 3)) + (6 * step * step * second) - (4 * step * third);
        third += (gain * step * (n - 2)) - (3 * step * second);
        second += gain;
    }
}
