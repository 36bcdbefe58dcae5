namespace Monitor.Host.Page.Plots;

/// <summary>The central moments and extremes of some values. Two combine without cancellation (Pébay, 2008).</summary>
internal readonly record struct Moments(long Count, double Mean, double M2, double M3, double M4, double Min, double Max)
{
    /// <summary>NaN for fewer than two values.</summary>
    public double Variance => Count > 1 ? M2 / (Count - 1) : double.NaN;

    /// <summary>NaN where the values do not vary.</summary>
    public double Kurtosis => Count * (M4 / M2) / M2;

    public static Moments Of(double value) => new(1, value, 0, 0, 0, value, value);

    /// <summary>Those of the same values, each multiplied by a factor that is not negative.</summary>
    public Moments Times(double factor) =>
        new(Count, Mean * factor, M2 * Math.Pow(factor, 2), M3 * Math.Pow(factor, 3), M4 * Math.Pow(factor, 4), Min * factor, Max * factor);

    public Moments With(in Moments other)
    {
        if (Count == 0 || other.Count == 0)
        {
            return Count == 0 ? other : this;
        }

        long count = Count + other.Count;
        double theirs = (double)other.Count / count, ours = 1 - theirs;
        double step = other.Mean - Mean, square = step * step, between = square * Count * theirs;
        return new Moments(
            count,
            Mean + (step * theirs),
            M2 + other.M2 + between,
            M3 + other.M3 + (between * step * (ours - theirs)) + (3 * step * ((ours * other.M2) - (theirs * M2))),
            M4 + other.M4 + (between * square * (1 - (3 * ours * theirs)))
                + (6 * square * ((ours * ours * other.M2) + (theirs * theirs * M2))) + (4 * step * ((ours * other.M3) - (theirs * M3))),
            Math.Min(Min, other.Min),
            Math.Max(Max, other.Max));
    }
}
