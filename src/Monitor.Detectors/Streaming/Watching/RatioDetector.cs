using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>Moving means of a size whose mean in the reference is 1, over windows of 8 to 512 values.</summary>
internal struct RatioDetector
{
    public const int Windows = 7;

    /// <summary>The size 1. Whole numbers keep the moving sums free of accumulated rounding.</summary>
    public const int One = 1024;

    private const int Shortest = 8;
    private const int Longest = Shortest << (Windows - 1);
    private const int Last = Longest - 1;

    // A lane for each window, and one to spare.
    private Vector256<int> sums;
    private ushort next;
    private Excesses recent;

    public static int Length(int window) => Shortest << window;

    /// <summary>The length of the longest window whose mean is now out of bounds, or 0. A window that is not yet full counts the rest as 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(int size, in RatioBounds bounds)
    {
        Span<short> ring = recent;
        var (at, excess) = (next++ & Last, (short)(size - One));
        var leaving = Vector128.Create(
            ring[(at - 8) & Last], ring[(at - 16) & Last], ring[(at - 32) & Last], ring[(at - 64) & Last], ring[(at - 128) & Last], ring[(at - 256) & Last], ring[at], excess);
        ring[at] = excess;
        sums += Vector256.Create((int)excess) - Vector256.WidenLower(leaving.ToVector256Unsafe());
        var outside = (Vector256.GreaterThan(sums, bounds.Upper) | Vector256.LessThan(sums, bounds.Lower)).ExtractMostSignificantBits();
        return outside == 0 ? 0 : Length(BitOperations.Log2(outside));
    }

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
