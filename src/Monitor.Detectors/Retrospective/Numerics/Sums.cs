using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Retrospective;

/// <summary>Sums in four fixed lanes, so that every processor adds in the same order and rounds alike.</summary>
internal static class Sums
{
    private const int Lanes = 4;

    // Scores that differ by less than this share of their size differ by rounding alone.
    private const double RoundingNoise = 1e-11;

    // A short run ends before the runtime would optimise this, the permutations' inner loop, by itself.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Of(ReadOnlySpan<double> values)
    {
        var lanes = Vector256<double>.Zero;
        for (; values.Length >= Lanes; values = values[Lanes..])
        {
            lanes += Vector256.Create(values);
        }

        var sum = Across(lanes);
        foreach (var value in values)
        {
            sum += value;
        }

        return sum;
    }

    public static double OfProducts(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var lanes = Vector256<double>.Zero;
        var i = 0;
        for (; i <= left.Length - Lanes; i += Lanes)
        {
            lanes += Vector256.Create(left[i..]) * Vector256.Create(right[i..]);
        }

        var sum = Across(lanes);
        for (; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    public static double Across(Vector256<double> lanes) => lanes[0] + lanes[1] + (lanes[2] + lanes[3]);

    public static double Mean(ReadOnlySpan<double> values) => Of(values) / values.Length;

    public static double MeanSquare(ReadOnlySpan<double> values) => OfProducts(values, values) / values.Length;

    /// <summary>Zeros alone get 1, like any other values that are all the same size.</summary>
    public static double Kurtosis(double sumOfSquares, double sumOfFourths, int count) =>
        sumOfFourths > 0 ? count * (sumOfFourths / sumOfSquares / sumOfSquares) : 1;

    /// <summary>Subtracts the mean in place and returns it.</summary>
    public static double RemoveMean(Span<double> values)
    {
        // The second pass removes what rounding left of a large offset.
        var total = 0.0;
        for (var pass = 0; pass < 2; pass++)
        {
            var mean = Mean(values);
            total += mean;
            Subtract(values, mean);
        }

        return total;
    }

    /// <summary>Scales in place to a mean square of 1, unless all values are zero.</summary>
    public static void Normalize(Span<double> values)
    {
        if (Math.Sqrt(MeanSquare(values)) is > 0 and var scale)
        {
            foreach (ref var value in values)
            {
                value /= scale;
            }
        }
    }

    /// <summary>Brings scores to mean 0 and variance 1 (over n) in place. False when they do not vary.</summary>
    public static bool TryStandardize(Span<double> scores)
    {
        var mean = RemoveMean(scores);
        var varies = Math.Sqrt(MeanSquare(scores)) > RoundingNoise * Math.Abs(mean);
        Normalize(scores);
        return varies;
    }

    private static void Subtract(Span<double> values, double amount)
    {
        for (; values.Length >= Lanes; values = values[Lanes..])
        {
            (Vector256.Create<double>(values) - Vector256.Create(amount)).CopyTo(values);
        }

        foreach (ref var value in values)
        {
            value -= amount;
        }
    }
}
