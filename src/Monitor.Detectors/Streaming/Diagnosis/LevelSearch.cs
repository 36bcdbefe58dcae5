using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The likeliest step of the level, whether it is too sharp for a drift, and the logs of its Bayes factors alone and with a change of scale.</summary>
internal readonly record struct LevelEvidence(int Start, bool IsSharp, double Alone, double WithScale);

/// <summary>Weighs a step in the level. Through the autoregression, a step leaves a known pattern in the residuals.</summary>
internal static class LevelSearch
{
    /// <summary>A shift that takes longer than this to show is too small to be mistaken for anything.</summary>
    private const int Reach = 512;

    // A residual counts for at most this many standard deviations more than the latest ones do.
    private const double Clip = 4;

    // The width of the prior for a shift, which is Cauchy's, in standard deviations.
    private const double UsualShift = 3;

    // In standard deviations. The level alternatives notice a drift long before it has gone this far,
    // but one that a model follows shows late, so there only a leap from one value to the next counts.
    private const double SharpShift = 2;
    private const double SharpLeap = 3;

    public static LevelEvidence Weigh(SizeDensity density, ReadOnlySpan<double> measured, int earliest, in ArModel model, Spread reference)
    {
        earliest = Math.Max(earliest, measured.Length - Reach);
        Span<double> response = stackalloc double[measured.Length - earliest];
        model.StepResponse(response);
        var mean = Mean(measured[..Math.Max(earliest, measured.Length / 2)]);
        var start = earliest + Locate(measured[earliest..], mean, response);
        var after = measured[start..];
        var pattern = response[..after.Length];
        var shift = Estimate(after, mean, pattern);

        Span<double> rest = stackalloc double[after.Length];
        for (var i = 0; i < rest.Length; i++)
        {
            rest[i] = after[i] - (shift * pattern[i]);
        }

        Span<short> bins = stackalloc short[after.Length];
        Span<double> counts = stackalloc double[SizeDensity.Bins];
        density.BinsOf(after, bins);
        var unchanged = density.LogLikelihood(reference, density.Count(bins, counts)) + density.Skew.LogStretch(after) - density.Skew.LogStretch(rest);
        density.BinsOf(rest, bins);

        var prior = 1 / (Math.PI * UsualShift * (1 + (shift * shift / (UsualShift * UsualShift))));
        var logOccam = Math.Log(prior * Math.Sqrt(2 * Math.PI / FixedOrderSums.Dot(pattern, pattern)));
        var (alone, withScale) = Likelihoods(density, density.Count(bins, counts), reference, logOccam);
        return new LevelEvidence(start, Math.Abs(shift) >= SharpShift && (!model.Predicts || Math.Abs(after[0]) >= SharpLeap), alone - unchanged, withScale - unchanged);
    }

    /// <summary>Residuals are measured from their median, so skewed ones have a mean without any shift.</summary>
    private static double Mean(ReadOnlySpan<double> measured)
    {
        var sum = 0.0;
        foreach (var value in measured)
        {
            sum += RoughQuantiles.Clamp(value, -Clip, Clip);
        }

        return sum / measured.Length;
    }

    private static int Locate(ReadOnlySpan<double> measured, double mean, ReadOnlySpan<double> response)
    {
        var limit = Clip + Math.Abs(measured.Length < 3 ? measured[^1] : RoughQuantiles.MedianOfThree(measured[^1], measured[^2], measured[^3]));

        // Three zeros at the end let four starts be matched at once.
        Span<double> clipped = stackalloc double[measured.Length + 3];
        for (var i = 0; i < measured.Length; i++)
        {
            clipped[i] = RoughQuantiles.Clamp(measured[i], -limit, limit) - mean;
        }

        Span<double> matches = stackalloc double[clipped.Length];
        for (var start = 0; start < measured.Length; start += 4)
        {
            FixedOrderSums.FourDots(response[..(measured.Length - start)], clipped[start..]).CopyTo(matches[start..]);
        }

        var (best, bestGain, energy) = (0, -1.0, 0.0);
        for (var length = 1; length <= measured.Length; length++)
        {
            energy += response[length - 1] * response[length - 1];
            var match = matches[measured.Length - length];
            (best, bestGain) = match * match / energy > bestGain ? (measured.Length - length, match * match / energy) : (best, bestGain);
        }

        return best;
    }

    /// <summary>Least squares, reweighted as Huber (1964) does so that a spike does not pull the shift.</summary>
    private static double Estimate(ReadOnlySpan<double> after, double mean, ReadOnlySpan<double> pattern)
    {
        var shift = FixedOrderSums.Dot(after, pattern) / FixedOrderSums.Dot(pattern, pattern);
        for (var round = 0; round < 4; round++)
        {
            var (match, energy) = (0.0, 0.0);
            for (var i = 0; i < after.Length; i++)
            {
                var weighted = pattern[i] * Clip / Math.Max(Clip, Math.Abs(after[i] - (shift * pattern[i])));
                (match, energy) = (match + (weighted * (after[i] - mean)), energy + (weighted * pattern[i]));
            }

            shift = match / energy;
        }

        return shift;
    }

    private static (double Alone, double WithScale) Likelihoods(SizeDensity density, in Histogram sizes, Spread reference, double logOccam)
    {
        var withScale = double.MinValue;
        foreach (var (change, logWeight) in SpreadSearch.Scales)
        {
            var ownOccam = Math.Min(0, logOccam + (change * SizeDensity.LogBinRatio));
            withScale = SpreadSearch.LogSum(withScale, logWeight + ownOccam + density.LogLikelihood(reference with { Scale = reference.Scale + change }, sizes));
        }

        return (logOccam + density.LogLikelihood(reference, sizes), withScale);
    }
}
