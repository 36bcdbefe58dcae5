using System.Numerics;
using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>The centre and standard deviation of a sample of residuals, gross outliers aside.</summary>
[SkipLocalsInit]
internal readonly record struct LocationScale(double Centre, double Deviation)
{
    // Far enough that nothing is lost, near enough that fourth powers fit a double and values a float.
    private const double Farthest = 1e30;

    // In multiples of the 99% range around the centre: about ten standard deviations of normal data.
    private const double Gross = 4;

    public static LocationScale Of(ReadOnlySpan<double> residuals) => Of(residuals, [], []);

    /// <summary>Also gives the measured residuals that a sort would leave at some places.</summary>
    public static LocationScale Of(ReadOnlySpan<double> residuals, ReadOnlySpan<int> places, Span<float> atPlaces)
    {
        var (median, low, high) = RoughQuantiles.Bounds(residuals);
        var rough = new LocationScale(median, high > low ? high - low : Math.Max(Math.Abs(median), double.Epsilon));
        Span<float> sorted = stackalloc float[residuals.Length];
        var trimmed = sorted.Length < 8 ? 0 : 1 + (sorted.Length / 200);
        Span<int> wanted = stackalloc int[3 + places.Length];
        (wanted[0], wanted[1], wanted[2]) = (trimmed, sorted.Length / 2, sorted.Length - 1 - trimmed);
        places.CopyTo(wanted[3..]);
        rough.Measure(residuals, sorted);
        OrderStatistics.SortAt(sorted, wanted, reach: 0.3f);
        double centre = sorted[wanted[1]];
        var deviation = DeviationOf(sorted, centre, Gross * Math.Max(centre - sorted[wanted[0]], sorted[wanted[2]] - centre));
        for (var i = 0; i < places.Length; i++)
        {
            atPlaces[i] = (float)RoughQuantiles.Clamp((sorted[places[i]] - centre) / deviation, -Farthest, Farthest);
        }

        return new LocationScale(median + (centre * rough.Deviation), RoughQuantiles.Clamp(deviation * rough.Deviation, double.Epsilon, double.MaxValue));
    }

    /// <summary>The residual in standard deviations from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Measure(double residual) => RoughQuantiles.Clamp((residual - Centre) / Deviation, -Farthest, Farthest);

    public void Measure(ReadOnlySpan<double> residuals, Span<double> measured)
    {
        var (from, to) = (0, residuals.Length - Vector<double>.Count);
        for (; from <= to; from += Vector<double>.Count)
        {
            Measure(Vector.Create(residuals[from..])).CopyTo(measured[from..]);
        }

        for (; from < residuals.Length; from++)
        {
            measured[from] = Measure(residuals[from]);
        }
    }

    private static double DeviationOf(ReadOnlySpan<float> values, double centre, double limit)
    {
        var (sum, squares) = (0.0, 0.0);
        foreach (var value in values)
        {
            var distance = Math.Abs(value - centre) <= limit ? value - centre : 0;
            sum += distance;
            squares += distance * distance;
        }

        return squares > 0 ? Math.Sqrt((squares - (sum * sum / (values.Length + 1))) / values.Length) : 1;
    }

    private void Measure(ReadOnlySpan<double> residuals, Span<float> measured)
    {
        var from = 0;
        for (; from <= residuals.Length - Vector<float>.Count; from += Vector<float>.Count)
        {
            Vector.Narrow(Measure(Vector.Create(residuals[from..])), Measure(Vector.Create(residuals[(from + Vector<double>.Count)..]))).CopyTo(measured[from..]);
        }

        for (; from < residuals.Length; from++)
        {
            measured[from] = (float)Measure(residuals[from]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Measure(Vector<double> residuals) =>
        Vector.MinNative(Vector.MaxNative((residuals - Vector.Create(Centre)) / Deviation, Vector.Create(-Farthest)), Vector.Create(Farthest));
}
