using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>
/// A weighted Shiryaev-Roberts sum for each alternative. Without a change their total grows by 1 a value on average,
/// so it takes at least A values on average to reach A.
/// </summary>
internal struct SequentialDetector
{
    /// <summary>
    /// The total leaps past a threshold instead of landing on it, so it takes longer to get there: over twice as long
    /// in simulations, and by a factor that does not depend on the threshold (renewal theory). This much of it is spent.
    /// </summary>
    public const double Overshoot = 1.95;

    // Above every threshold, and far enough below the largest float.
    private const float Ceiling = 1e30f;

    private static readonly Lanes Weights = Lanes.Of(lane => Alternatives.All[lane].Weight);

    private Lanes sums;

    /// <summary>The evidence that the spread has changed.</summary>
    public readonly float Spread
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var both = sums.First + sums.Second;
            return Kernels.Total(both.GetLower() + both.GetUpper() + sums.Third.GetLower());
        }
    }

    /// <summary>The evidence that the level has.</summary>
    public readonly float Level => Kernels.Total(sums.Third.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(RankInterval rank)
    {
        var (ratios, ceiling) = (Alternatives.LikelihoodRatios(rank), Vector256.Create(Ceiling));
        sums.First = Vector256.MinNative((sums.First + Weights.First) * ratios.First, ceiling);
        sums.Second = Vector256.MinNative((sums.Second + Weights.Second) * ratios.Second, ceiling);
        sums.Third = Vector256.MinNative((sums.Third + Weights.Third) * ratios.Third, ceiling);
    }

    public void ForgetLevel() => sums.AsSpan()[Alternatives.FirstLevel..].Clear();

    public void Transfer(StateCodec codec) => codec.Items(sums.AsSpan());
}
