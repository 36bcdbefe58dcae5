using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>
/// Moving means of a size whose mean in the reference is 1, over windows of 8 to 512 values. It is the moving variance ratio
/// of docs/methods/moving-ratio.md, with the regime as its denominator and thresholds that follow from the budget.
/// </summary>
internal sealed class MovingRatio(ReturnsModel returns) : IChangeDetector
{
    public const int Windows = 7;

    /// <summary>The size 1.</summary>
    public const int One = ReturnsModel.UnitSize;

    private const int SquaredScoreToSize = NormalScore.StepsPerDeviation * NormalScore.StepsPerDeviation / One;
    private const int Shortest = 8;
    private const int Longest = Shortest << (Windows - 1);
    private const int Last = Longest - 1;

    // A lane for each window, and one to spare.
    private Vector256<int> sums;
    private ushort next;
    private RatioBounds bounds;
    private Excesses recent;

    public DetectorKinds Kind => DetectorKinds.Ratio;

    public double BudgetWeight => returns.BudgetWeight(onProcess: 1, onReturns: 18);

    public bool SeesRecentChange => true;

    public static int Length(int window) => Shortest << window;

    public void Calibrate(double runLength, double share) => bounds = share > 0 ? RatioBounds.For(runLength / share, returns) : RatioBounds.None;

    public int Add(in RankedValue value) =>
        Add(returns.SizeOf(value.Measured) ?? (((value.Score * value.Score) + (SquaredScoreToSize / 2)) / SquaredScoreToSize), bounds);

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
