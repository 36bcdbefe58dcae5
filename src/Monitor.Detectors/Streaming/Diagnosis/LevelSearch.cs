using Monitor.Detectors.Streaming.Preparation;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The likeliest shift of the level, in standard deviations, and the logs of its Bayes factors alone and with a change of scale.</summary>
internal readonly record struct LevelEvidence(int Start, double Shift, double Alone, double WithScale);

/// <summary>Weighs a step in the level. Through the mean model, a step leaves a known pattern in the residuals.</summary>
internal static class LevelSearch
{
    /// <summary>A shift that takes longer than this to show is too small to be mistaken for anything.</summary>
    public const int Reach = 512;

    // A residual counts for at most so many standard deviations more than the latest ones do.
    private const double Clip = 4;

    // The width of the prior for a shift, which is Cauchy's, in standard deviations.
    private const double UsualShift = 3;

    public static LevelEvidence Weigh(ReadOnlySpan<double> measured, int earliest, in MeanModel model, Spread reference)
    {
        earliest = Math.Max(earliest, measured.Length - Reach);
        Span<double> response = stackalloc double[measured.Length - earliest];
        model.StepResponse(response);
        var start = earliest + Locate(measured[earliest..], response);
        var after = measured[start..];
        var pattern = response[..after.Length];
        var shift = Estimate(after, pattern);

        Span<double> rest = stackalloc double[after.Length];
        for (var i = 0; i < rest.Length; i++)
        {
            rest[i] = after[i] - (shift * pattern[i]);
        }

        Span<short> bins = stackalloc short[after.Length];
        SizeDensity.BinsOf(after, bins);
        var unchanged = SizeDensity.LogLikelihood(reference, bins);
        SizeDensity.BinsOf(rest, bins);

        var prior = 1 / (Math.PI * UsualShift * (1 + (shift * shift / (UsualShift * UsualShift))));
        var logOccam = Math.Log(prior * Math.Sqrt(2 * Math.PI / MeanFit.Dot(pattern, pattern)));
        var (alone, withScale) = Likelihoods(bins, reference, logOccam);
        return new LevelEvidence(start, shift, alone - unchanged, withScale - unchanged);
    }

    /// <summary>The first position from which the residuals no longer trend, by von Neumann's ratio; at least so many are left.</summary>
    public static int? Settled(ReadOnlySpan<double> measured, int start, int fewest)
    {
        int? settled = null;
        var (mean, squares, steps) = (measured[^1], 0.0, 0.0);
        for (var i = measured.Length - 2; i >= start; i--)
        {
            var (count, distance) = (measured.Length - i, measured[i] - mean);
            mean += distance / count;
            squares += distance * (measured[i] - mean);
            steps += (measured[i + 1] - measured[i]) * (measured[i + 1] - measured[i]);
            var correlation = 1 - (steps / (2 * squares));
            settled = count >= fewest && !(correlation > 1.5 / Math.Sqrt(count)) ? i : settled;
        }

        return settled;
    }

    private static int Locate(ReadOnlySpan<double> measured, ReadOnlySpan<double> response)
    {
        var limit = Clip + Math.Abs(measured.Length < 3 ? measured[^1] : Sketch.MedianOfThree(measured[^1], measured[^2], measured[^3]));
        Span<double> clipped = stackalloc double[measured.Length];
        for (var i = 0; i < clipped.Length; i++)
        {
            clipped[i] = Sketch.Clamp(measured[i], -limit, limit);
        }

        var (best, bestGain, energy) = (0, -1.0, 0.0);
        for (var length = 1; length <= clipped.Length; length++)
        {
            energy += response[length - 1] * response[length - 1];
            var match = MeanFit.Dot(clipped[^length..], response);
            (best, bestGain) = match * match / energy > bestGain ? (clipped.Length - length, match * match / energy) : (best, bestGain);
        }

        return best;
    }

    /// <summary>Least squares, reweighted as Huber does so that a spike does not pull the shift.</summary>
    private static double Estimate(ReadOnlySpan<double> after, ReadOnlySpan<double> pattern)
    {
        var shift = MeanFit.Dot(after, pattern) / MeanFit.Dot(pattern, pattern);
        for (var round = 0; round < 8; round++)
        {
            var (match, energy) = (0.0, 0.0);
            for (var i = 0; i < after.Length; i++)
            {
                var weighted = pattern[i] * Clip / Math.Max(Clip, Math.Abs(after[i] - (shift * pattern[i])));
                (match, energy) = (match + (weighted * after[i]), energy + (weighted * pattern[i]));
            }

            shift = match / energy;
        }

        return shift;
    }

    private static (double Alone, double WithScale) Likelihoods(ReadOnlySpan<short> bins, Spread reference, double logOccam)
    {
        var withScale = double.MinValue;
        foreach (var (change, logWeight) in SpreadSearch.Scales)
        {
            var ownOccam = Math.Min(0, logOccam + (change * SizeDensity.LogBinRatio));
            withScale = SpreadSearch.LogSum(withScale, logWeight + ownOccam + SizeDensity.LogLikelihood(reference with { Scale = reference.Scale + change }, bins));
        }

        return (logOccam + SizeDensity.LogLikelihood(reference, bins), withScale);
    }
}
