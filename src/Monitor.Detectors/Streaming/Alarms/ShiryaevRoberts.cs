using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>
/// A weighted Shiryaev-Roberts sum for each alternative. Without a change their total grows by 1 a value on average,
/// so it takes at least A values on average to reach A (Pollak, 1987; on ranks, Gordon and Pollak, 1994).
/// </summary>
internal struct ShiryaevRoberts(bool watchesLevel)
{
    /// <summary>
    /// The total leaps past a threshold instead of landing on it, so it takes longer to get there: over twice as long
    /// in simulations, and by a factor that does not depend on the threshold (renewal theory). This much of it is spent.
    /// </summary>
    private const double Overshoot = 1.95;

    // Above every threshold, and far enough below the largest float.
    private const float Ceiling = 1e30f;

    // A level shift has a budget of its own, this many times as strict.
    private const double LevelCaution = 10;

    // Well above the evidence that chance usually leaves.
    private const double LeastSuspicion = 200;

    private static readonly PerAlternative Weights = PerAlternative.Of(lane => Alternatives.All[lane].Weight);

    private PerAlternative sums;
    private float spreadThreshold;
    private float levelThreshold;
    private float suspicion;

    // Sums that are all below this need not be added up.
    private float negligible;

    /// <summary>Whether the evidence is halfway to an alarm, on a logarithmic scale.</summary>
    public bool IsSuspicious { get; private set; }

    /// <summary>The level is watched even when the detector is off.</summary>
    public bool SeesLevelShift { get; private set; }

    /// <summary>The evidence that the spread has changed.</summary>
    public readonly float Spread
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var both = sums.First + sums.Second;
            return FixedOrderSums.Total(both.GetLower() + both.GetUpper() + sums.Third.GetLower());
        }
    }

    /// <summary>The evidence that the level has.</summary>
    public readonly float Level => FixedOrderSums.Total(sums.Third.GetUpper());

    public void Calibrate(double runLength, double share)
    {
        spreadThreshold = (float)(runLength / Overshoot / share);
        levelThreshold = watchesLevel ? (float)(LevelCaution * runLength) : float.PositiveInfinity;
        suspicion = (float)Math.Max(LeastSuspicion, Math.Sqrt(runLength));
        negligible = Math.Min(suspicion, Math.Min(spreadThreshold, levelThreshold)) / (Alternatives.Count + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(RankInterval rank)
    {
        var (ratios, ceiling) = (Alternatives.LikelihoodRatios(rank), Vector256.Create(Ceiling));
        sums.First = Vector256.MinNative((sums.First + Weights.First) * ratios.First, ceiling);
        sums.Second = Vector256.MinNative((sums.Second + Weights.Second) * ratios.Second, ceiling);
        sums.Third = Vector256.MinNative((sums.Third + Weights.Third) * ratios.Third, ceiling);
        var largest = Vector256.MaxNative(Vector256.MaxNative(sums.First, sums.Second), sums.Third);
        var (spread, level) = Vector256.LessThanAll(largest, Vector256.Create(negligible)) ? (0, 0) : (Spread, Level);
        (IsSuspicious, SeesLevelShift) = (spread + level > suspicion, level >= levelThreshold);
        return spread >= spreadThreshold;
    }

    public void Forget() => sums = default;

    public void ForgetLevel() => sums.AsSpan()[Alternatives.FirstLevel..].Clear();

    public void Transfer(StateCodec codec) => codec.Items(sums.AsSpan());
}
