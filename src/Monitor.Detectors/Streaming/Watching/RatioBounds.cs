using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;

namespace Monitor.Detectors.Streaming.Watching;

/// <summary>How far each window's sum may stray. Every window and direction gets an equal part of the budget.</summary>
internal struct RatioBounds
{
    // Storms have a power tail: the log of their size grows with the square of z. Fitted to simulations of GARCH(1,1).
    private const double StormTail = 0.04;
    private const double StormOnset = 9.5;

    // Heavy tails feed rare storms further. Fitted likewise, with Student's t in place of normal shocks.
    private const double UsualHeaviness = 1.35;
    private const double HeavyTail = 0.25;
    private const double HeavyOnset = 6;

    // A few small returns in a row are no news, and commoner than any smooth model says.
    private const int ShortestLull = 64;

    // The baseline is a median, which varies this much more than a mean.
    private const double MedianCost = Math.PI / 2;

    public Vector256<int> Upper;
    public Vector256<int> Lower;

    public static RatioBounds None => new() { Upper = Vector256.Create(int.MaxValue), Lower = Vector256.Create(int.MinValue) };

    /// <summary>For mean squared normal scores, which are chi-squared.</summary>
    public static RatioBounds ForScores(double runLength)
    {
        var bounds = None;
        var surprise = Math.Log(2 * RatioDetector.Windows * runLength);
        for (var window = 0; window < RatioDetector.Windows; window++)
        {
            var length = RatioDetector.Length(window);
            bounds.Set(window, ChiSquaredRatio(length, surprise, -1), ChiSquaredRatio(length, surprise, 1));
        }

        return bounds;
    }

    /// <summary>For mean absolute returns, whose logarithm wanders with the volatility.</summary>
    /// <param name="runLength">The values between false alarms.</param>
    /// <param name="clustering">How the volatility wanders.</param>
    /// <param name="baseline">The number of returns whose usual size is 1.</param>
    /// <param name="heaviness">Their standard deviation in usual sizes.</param>
    public static RatioBounds ForReturns(double runLength, Clustering clustering, int baseline, double heaviness)
    {
        var bounds = None;
        for (var window = 0; window < RatioDetector.Windows; window++)
        {
            var length = RatioDetector.Length(window);
            var deviation = Math.Sqrt(Clustering.LogVariance(clustering.Strength, length) + (MedianCost * Clustering.LogVariance(clustering.Strength, baseline)));

            // An excursion beyond the bound lasts about this many values and alarms once. A storm outlasts a short window.
            var excursion = Math.Max(4 + (length / 4.0), clustering.Presence * Clustering.Memory / 2);
            var z = -Normal.InvCDF(0, 1, Math.Min(0.01, excursion / (RatioDetector.Windows * runLength)));
            var storm = (z * deviation) + (StormTail * clustering.Relative * ((z * z) - StormOnset))
                + (HeavyTail * clustering.Presence * Math.Log(Math.Max(1, heaviness / UsualHeaviness)) * Math.Max(0, (z * z) - HeavyOnset));

            // Lulls have the tail of a gamma distribution, here by its cube root.
            var lull = length < ShortestLull ? 0 : 1 - (deviation * deviation / 9) - (z * deviation / 3);
            bounds.Set(window, lull * lull * lull, Math.Exp(storm));
        }

        return bounds;
    }

    /// <summary>
    /// Solves for the ratio r that a moving mean of squares crosses once in exp(surprise) values. The saddle-point tail
    /// exp(-n (r - 1 - ln r) / 2) / (|r - 1| sqrt(pi n)) is divided by the length of an excursion, about 1 + 2 r / (r - 1)^2.
    /// </summary>
    private static double ChiSquaredRatio(int length, double surprise, int side)
    {
        var (near, far) = (side * Math.Sqrt(2.0 / length), side * 16.0);
        for (var step = 0; step < 16; step++)
        {
            var log = (near + far) / 2;
            var excess = Math.Exp(log) - 1;
            var rarity = Math.Abs(excess) * Math.Sqrt(Math.PI * length) * (1 + (2 * (excess + 1) / (excess * excess)));
            (near, far) = (length * (excess - log) / 2) + Math.Log(rarity) < surprise ? (log, far) : (near, log);
        }

        return Math.Exp(far);
    }

    private void Set(int window, double lowest, double highest)
    {
        var sum = (double)RatioDetector.One * RatioDetector.Length(window);
        Lower = Lower.WithElement(window, (int)Math.Floor((lowest - 1) * sum));
        Upper = Upper.WithElement(window, (int)Math.Min(int.MaxValue, (highest - 1) * sum));
    }
}
