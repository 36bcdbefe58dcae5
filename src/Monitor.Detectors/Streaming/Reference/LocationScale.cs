using System.Numerics;
using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>The centre and standard deviation of a sample of residuals, gross outliers aside.</summary>
internal readonly record struct LocationScale(double Centre, double Deviation)
{
    // Far enough that nothing is lost, near enough that fourth powers fit a double and values a float.
    private const double Farthest = 1e30;

    // In multiples of the 99% range around the centre: about ten standard deviations of normal data.
    private const double Gross = 4;

    /// <summary>Also leaves the measured residuals in <paramref name="sorted"/>, in ascending order.</summary>
    public static LocationScale Of(ReadOnlySpan<double> residuals, Span<float> sorted)
    {
        var (median, low, high) = RoughQuantiles.Bounds(residuals);
        var rough = new LocationScale(median, high > low ? high - low : Math.Max(Math.Abs(median), double.Epsilon));
        for (var i = 0; i < sorted.Length; i++)
        {
            sorted[i] = (float)rough.Measure(residuals[i]);
        }

        FloatSort.Sort(sorted);
        double centre = sorted[sorted.Length / 2];
        var trimmed = sorted.Length < 8 ? 0 : 1 + (sorted.Length / 200);
        var limit = Gross * Math.Max(centre - sorted[trimmed], sorted[^(trimmed + 1)] - centre);
        var (sum, squares) = (0.0, 0.0);
        foreach (var value in sorted)
        {
            var distance = Math.Abs(value - centre) <= limit ? value - centre : 0;
            sum += distance;
            squares += distance * distance;
        }

        var deviation = squares > 0 ? Math.Sqrt((squares - (sum * sum / (sorted.Length + 1))) / sorted.Length) : 1;
        foreach (ref var value in sorted)
        {
            value = (float)RoughQuantiles.Clamp((value - centre) / deviation, -Farthest, Farthest);
        }

        return new LocationScale(median + (centre * rough.Deviation), RoughQuantiles.Clamp(deviation * rough.Deviation, double.Epsilon, double.MaxValue));
    }

    public static LocationScale Of(ReadOnlySpan<double> residuals) => Of(residuals, stackalloc float[residuals.Length]);

    /// <summary>The residual in standard deviations from the centre.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Measure(double residual) => RoughQuantiles.Clamp((residual - Centre) / Deviation, -Farthest, Farthest);

    public void Measure(ReadOnlySpan<double> residuals, Span<double> measured)
    {
        var (from, to) = (0, residuals.Length - Vector<double>.Count);
        for (; from <= to; from += Vector<double>.Count)
        {
            var some = (Vector.Create(residuals[from..]) - Vector.Create(Centre)) / Deviation;
            Vector.MinNative(Vector.MaxNative(some, Vector.Create(-Farthest)), Vector.Create(Farthest)).CopyTo(measured[from..]);
        }

        for (; from < residuals.Length; from++)
        {
            measured[from] = Measure(residuals[from]);
        }
    }
}
