using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;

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
    public const double Overshoot = 1.7;

    // Above every threshold, and far enough below the largest float.
    private const float Ceiling = 1e30f;

    private static readonly float[] Weights = [.. Alternatives.All.Select(alternative => (float)alternative.Weight)];

    private Lanes sums;

    /// <summary>Returns the evidence that the spread has changed, and that the level has.</summary>
    public (float Spread, float Level) Add(RankInterval rank)
    {
        Alternatives.LikelihoodRatios(rank, out var lanes);
        var ratios = MemoryMarshal.Cast<float, Vector256<float>>((Span<float>)lanes);
        var weights = MemoryMarshal.Cast<float, Vector256<float>>(Weights.AsSpan());
        var parts = MemoryMarshal.Cast<float, Vector256<float>>((Span<float>)sums);
        for (var i = 0; i < parts.Length; i++)
        {
            parts[i] = Vector256.MinNative((parts[i] + weights[i]) * ratios[i], Vector256.Create(Ceiling));
        }

        var both = parts[0] + parts[1];
        return (Kernels.Total(both.GetLower() + both.GetUpper() + parts[2].GetLower()), Kernels.Total(parts[2].GetUpper()));
    }

    public void ForgetLevel() => ((Span<float>)sums)[Alternatives.FirstLevel..].Clear();
}
