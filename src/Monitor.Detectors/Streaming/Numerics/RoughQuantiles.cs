using System.Numerics;
using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>Rough quantiles from a few evenly spaced values: enough to tell ordinary values from gross ones.</summary>
[SkipLocalsInit]
internal static class RoughQuantiles
{
    private const int Size = 61;

    /// <summary>The median, and bounds that hold about five standard deviations of normal data on each side.</summary>
    public static (double Median, double Low, double High) Bounds(ReadOnlySpan<double> values)
    {
        Span<double> sample = stackalloc double[Math.Min(Size, values.Length)];
        for (var i = 0; i < sample.Length; i++)
        {
            sample[i] = values[i * values.Length / sample.Length];
        }

        SortFew(sample);
        var trimmed = sample.Length < 5 ? 0 : 1 + (sample.Length / 50);
        var (low, high) = (sample[trimmed], sample[^(trimmed + 1)]);
        return (sample[sample.Length / 2], low - (high - low), high + (high - low));
    }

    /// <summary>A quantile of the distances between neighbours that differ; 0 if none do.</summary>
    public static double Move(ReadOnlySpan<double> values, double quantile)
    {
        Span<double> moves = stackalloc double[Size];
        var count = 0;
        var stride = 1 + (values.Length / Size);
        for (var i = 1; i < values.Length && count < Size; i++)
        {
            if (values[i] != values[i - 1])
            {
                moves[count++] = Math.Abs(values[i] - values[i - 1]);
                i += stride - 1;
            }
        }

        SortFew(moves[..count]);
        return count == 0 ? 0 : moves[(int)(quantile * (count - 1))];
    }

    /// <summary>Puts each value after those that are smaller. For so few, counting them is quicker than the branches of a general sort.</summary>
    public static void SortFew(Span<double> values)
    {
        // Each pass counts the smaller values for two vectors of them.
        var group = 2 * Vector<double>.Count;
        Span<double> padded = stackalloc double[values.Length + group];
        Span<long> places = stackalloc long[padded.Length];
        values.CopyTo(padded);
        padded[values.Length..].Clear();
        for (var i = 0; i < values.Length; i += group)
        {
            var (first, second) = (Vector.Create<double>(padded[i..]), Vector.Create<double>(padded[(i + Vector<double>.Count)..]));
            var (ofFirst, ofSecond) = (Vector<long>.Zero, Vector<long>.Zero);
            foreach (var other in values)
            {
                (ofFirst, ofSecond) = (ofFirst - Vector.LessThan(Vector.Create(other), first), ofSecond - Vector.LessThan(Vector.Create(other), second));
            }

            ofFirst.CopyTo(places[i..]);
            ofSecond.CopyTo(places[(i + Vector<double>.Count)..]);
        }

        values.Fill(double.NaN);
        for (var i = 0; i < values.Length; i++)
        {
            values[(int)places[i]] = padded[i];
        }

        // Equal values have all taken the first of their places.
        for (var i = 1; i < values.Length; i++)
        {
            values[i] = double.IsNaN(values[i]) ? values[i - 1] : values[i];
        }
    }

    /// <summary>Where the values begin, even if the first is a spike.</summary>
    public static double Opening(ReadOnlySpan<double> values) => values.Length < 3 ? values[0] : MedianOfThree(values[0], values[1], values[2]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double MedianOfThree(double a, double b, double c) => a < b ? Clamp(c, a, b) : Clamp(c, b, a);

    /// <summary>For numbers that are never NaN, which makes it faster than the general one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clamp(double value, double low, double high) => double.MinNative(double.MaxNative(value, low), high);
}
