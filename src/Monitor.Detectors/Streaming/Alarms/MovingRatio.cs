using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>
/// Moving means of a size whose mean in the reference is 1, over windows of 8 to 512 values. It is the moving variance ratio
/// of docs/methods/moving-ratio.md, with the regime as its denominator and thresholds that follow from the budget.
/// </summary>
internal struct MovingRatio
{
    public const int Windows = 7;

    /// <summary>The size 1. Whole numbers keep the moving sums free of accumulated rounding.</summary>
    public const int One = 1024;

    private const int SquaredScoreToSize = NormalScore.StepsPerDeviation * NormalScore.StepsPerDeviation / One;
    private const int Shortest = 8;
    private const int Longest = Shortest << (Windows - 1);
    private const int Last = Longest - 1;

    // A lane for each window, and one to spare.
    private Vector256<int> sums;
    private ushort next;
    private RatioBounds bounds;
    private Excesses recent;

    public static int Length(int window) => Shortest << window;

    public void Calibrate(double runLength, double share) => bounds = share > 0 ? RatioBounds.For(runLength / share) : RatioBounds.None;

    /// <summary>Takes the size of a normal score.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(byte score) => Add(((score * score) + (SquaredScoreToSize / 2)) / SquaredScoreToSize, bounds);

    /// <summary>Says whether a window's mean is now out of bounds. A window that is not yet full counts the rest as 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(int size, in RatioBounds bounds)
    {
        Span<short> ring = recent;
        var (at, excess) = (next++ & Last, (short)(size - One));
        var leaving = Vector128.Create(
            ring[(at - 8) & Last], ring[(at - 16) & Last], ring[(at - 32) & Last], ring[(at - 64) & Last], ring[(at - 128) & Last], ring[(at - 256) & Last], ring[at], excess);
        ring[at] = excess;
        sums += Vector256.Create((int)excess) - Vector256.WidenLower(leaving.ToVector256Unsafe());
        return Vector256.GreaterThanAny(sums, bounds.Upper) || Vector256.LessThanAny(sums, bounds.Lower);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Prefetch()
    {
        Cache.PrefetchAll(in sums);
        Cache.Prefetch(in recent[next & Last]);
        Cache.Prefetch(in recent[(next - 32) & Last]);
        Cache.Prefetch(in recent[(next - 64) & Last]);
        Cache.Prefetch(in recent[(next - 128) & Last]);
        Cache.Prefetch(in recent[(next - 256) & Last]);
    }

    public void Forget() => (sums, next, recent) = (default, 0, default);

    public void Transfer(StateCodec codec)
    {
        (sums, next) = (codec.Pass(sums), codec.Pass(next));
        codec.Items<short>(recent);
    }

    [InlineArray(Longest)]
    private struct Excesses
    {
        private short first;
    }
}
