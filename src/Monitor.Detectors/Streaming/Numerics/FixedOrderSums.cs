using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>
/// Vector sums whose width and order are fixed, so that every processor rounds alike.
/// The built-in sums and dot products add in an order that depends on the instruction set.
/// </summary>
internal static class FixedOrderSums
{
    /// <summary>Eight running sums, which take the products in turn, and then the products that are left over.</summary>
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var lefts = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var rights = MemoryMarshal.Cast<double, Vector256<double>>(right)[..lefts.Length];
        var (even, odd) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (var i = 1; i < lefts.Length; i += 2)
        {
            even += lefts[i - 1] * rights[i - 1];
            odd += lefts[i] * rights[i];
        }

        var sum = Total(even + odd);
        for (var i = left.Length & ~7; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(Vector256<double> four)
    {
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Total(Vector128<float> four) => four[0] + four[1] + (four[2] + four[3]);
}
