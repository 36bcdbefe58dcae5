using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Monitor.Detectors.Streaming.Numerics;

/// <summary>Ten floats in two overlapping vectors, of the first eight and of the last eight. Every processor adds them in the same order.</summary>
internal readonly struct Ten(Vector256<float> first, Vector256<float> last)
{
    public const int Count = 10;

    private readonly Vector256<float> first = first;
    private readonly Vector256<float> last = last;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ten operator +(Ten a, Ten b) => new(a.first + b.first, a.last + b.last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ten operator -(Ten a, Ten b) => new(a.first - b.first, a.last - b.last);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ten operator *(float factor, Ten a) => new(factor * a.first, factor * a.last);

    /// <summary>The differences of two runs of values, times a factor, and no further from 0 than the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ten Differences(ReadOnlySpan<double> values, ReadOnlySpan<double> earlier, double factor, double limit)
    {
        var (a, b) = (Difference(Vector256.Create(values), Vector256.Create(earlier), factor, limit), Difference(Vector256.Create(values[4..]), Vector256.Create(earlier[4..]), factor, limit));
        var (front, back) = (Vector256.Narrow(a, b), Vector256.Narrow(a, Difference(Vector256.Create(values[6..]), Vector256.Create(earlier[6..]), factor, limit)));
        return new(front, Pick(Vector256.Create(0, 0, 0, 0, -1, -1, -1, -1), back, Vector256.Shuffle(front, Vector256.Create(2, 3, 4, 5, 0, 0, 0, 0))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ten Min(Ten a, Ten b) => new(Vector256.MinNative(a.first, b.first), Vector256.MinNative(a.last, b.last));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ten Max(Ten a, Ten b) => new(Vector256.MaxNative(a.first, b.first), Vector256.MaxNative(a.last, b.last));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ten AtLeast(float least) => Max(this, new(Vector256.Create(least), Vector256.Create(least)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ten Abs() => new(Vector256.Abs(first), Vector256.Abs(last));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ten Sqrt() => new(Vector256.Sqrt(first), Vector256.Sqrt(last));

    /// <summary>Each that exceeds its bound, and the largest float in place of the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ten Above(Ten bounds) => new(
        Vector256.ConditionalSelect(Vector256.GreaterThan(first, bounds.first), first, Vector256.Create(float.MaxValue)),
        Vector256.ConditionalSelect(Vector256.GreaterThan(last, bounds.last), last, Vector256.Create(float.MaxValue)));

    /// <summary>For each place, the larger of those three places before and after it, round the ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ten LargerThreeAway()
    {
        var after = Pick(Vector256.Create(0, 0, 0, 0, 0, 0, 0, -1), Vector256.Shuffle(first, Vector256<int>.Zero), Vector256.Shuffle(last, Vector256.Create(1, 2, 3, 4, 5, 6, 7, 0)));
        var before = Pick(Vector256.Create(-1, -1, -1, 0, 0, 0, 0, 0), Vector256.Shuffle(last, Vector256.Create(5, 6, 7, 0, 0, 0, 0, 0)), Vector256.Shuffle(first, Vector256.Create(0, 0, 0, 0, 1, 2, 3, 4)));
        var (front, ends) = (Vector256.MaxNative(after, before), Vector256.MaxNative(Vector256.Shuffle(first, Vector256.Create(0, 0, 0, 0, 0, 0, 1, 2)), Vector256.Shuffle(first, Vector256.Create(0, 0, 0, 0, 0, 0, 5, 6))));
        return new(front, Pick(Vector256.Create(0, 0, 0, 0, 0, 0, -1, -1), ends, Vector256.Shuffle(front, Vector256.Create(2, 3, 4, 5, 6, 7, 0, 0))));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Mean()
    {
        var eight = first + (last & Vector256.Create(0, 0, 0, 0, 0, 0, -1, -1).AsSingle());
        return FixedOrderSums.Total(eight.GetLower() + eight.GetUpper()) / Count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Largest()
    {
        var eight = Vector256.MaxNative(first, last);
        var four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        return float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Smallest() => -(-1 * this).Largest();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Pick(Vector256<int> where, Vector256<float> chosen, Vector256<float> others) => Vector256.ConditionalSelect(where.AsSingle(), chosen, others);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Difference(Vector256<double> value, Vector256<double> earlier, double factor, double limit) =>
        Vector256.MinNative(Vector256.MaxNative((value - earlier) * factor, Vector256.Create(-limit)), Vector256.Create(limit));
}
