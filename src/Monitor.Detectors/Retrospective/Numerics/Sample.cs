namespace Monitor.Detectors.Retrospective;

/// <summary>
/// A series, or a part of it from index <paramref name="Start"/>, as (value - <paramref name="Offset"/> * <paramref name="Unit"/>) / <paramref name="Unit"/>.
/// The unit is a power of two near the largest value: dividing by it is exact, and fourth powers neither overflow nor vanish.
/// </summary>
internal sealed record Sample(double[] Values, double Unit, double Offset, int Start = 0)
{
    public int Count => Values.Length;

    public static Sample Of(ReadOnlySpan<double> values, Centering center)
    {
        var largest = 0.0;
        foreach (var value in values)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        SettingRange.Require(double.IsFinite(largest), nameof(values), "Every value must be a finite number.");
        var unit = largest == 0 ? 1 : Math.ScaleB(1, Math.ILogB(largest));
        var scaled = new double[values.Length];
        for (var i = 0; i < scaled.Length; i++)
        {
            scaled[i] = values[i] / unit;
        }

        return new Sample(scaled, unit, center == Centering.Mean && scaled.Length > 0 ? Sums.RemoveMean(scaled) : 0);
    }

    public static bool IsConstant(ReadOnlySpan<double> values) => values.IsEmpty || !values.ContainsAnyExcept(values[0]);

    public Sample Part(Range range) => this with { Values = Values[range], Start = Start + range.Start.GetOffset(Count) };

    public double[] Squares() => Array.ConvertAll(Values, x => x * x);

    public double[] FourthPowers() => Array.ConvertAll(Values, x => x * x * (x * x));
}
