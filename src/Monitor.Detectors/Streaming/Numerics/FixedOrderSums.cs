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

    /// <summary>As <see cref="Dot"/> with the right side from each of its first four places on. The sums then need not wait for each other.</summary>
    public static Vector256<double> FourDots(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var (a, b, c, d) = (Vector256<double>.Zero, Vector256<double>.Zero, Vector256<double>.Zero, Vector256<double>.Zero);
        var (oddA, oddB, oddC, oddD) = (a, b, c, d);
        right = right[..(left.Length + 3)];
        ref double lefts = ref MemoryMarshal.GetReference(left), rights = ref MemoryMarshal.GetReference(right);
        for (nuint i = 0, end = (nuint)(left.Length & ~7); i < end; i += 8)
        {
            var (even, odd) = (Vector256.LoadUnsafe(ref lefts, i), Vector256.LoadUnsafe(ref lefts, i + 4));
            (a, oddA) = (a + (even * Vector256.LoadUnsafe(ref rights, i)), oddA + (odd * Vector256.LoadUnsafe(ref rights, i + 4)));
            (b, oddB) = (b + (even * Vector256.LoadUnsafe(ref rights, i + 1)), oddB + (odd * Vector256.LoadUnsafe(ref rights, i + 5)));
            (c, oddC) = (c + (even * Vector256.LoadUnsafe(ref rights, i + 2)), oddC + (odd * Vector256.LoadUnsafe(ref rights, i + 6)));
            (d, oddD) = (d + (even * Vector256.LoadUnsafe(ref rights, i + 3)), oddD + (odd * Vector256.LoadUnsafe(ref rights, i + 7)));
        }

        var sums = Vector256.Create(Total(a + oddA), Total(b + oddB), Total(c + oddC), Total(d + oddD));
        for (var i = left.Length & ~7; i < left.Length; i++)
        {
            sums += left[i] * Vector256.Create(right[i..]);
        }

        return sums;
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
