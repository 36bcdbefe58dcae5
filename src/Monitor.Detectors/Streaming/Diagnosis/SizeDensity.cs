using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>A symmetric distribution of residuals: one of a few shapes of variance 1, widened by so many bins.</summary>
internal readonly record struct Spread(int Shape, int Scale);

/// <summary>The log-likelihood of a residual's size, by table. Sizes fall into bins of equal ratio, so a change of scale is a shift of the table.</summary>
internal static class SizeDensity
{
    public const int BinsPerOctave = 16;
    public const int Bins = 32 * BinsPerOctave;

    public const double LogBinRatio = 0.6931471805599453 / BinsPerOctave;

    /// <summary>The widest change of scale in the table, either way.</summary>
    public const int WidestScale = Bins / 2;

    // Any size at all has this chance a bin, whatever the distribution: a spike then speaks for none of them.
    private const double Stray = 2e-6;

    // Heavy tails put the scale that fits best below the standard deviation; spikes far below.
    private const int NarrowestFit = -2 * BinsPerOctave;
    private const int WidestFit = BinsPerOctave / 2;

    private static readonly float[][] Tables =
    [
        .. new double[] { 8, 3.5, 2, 1 }.Select(power => Tabulate(x => ExponentialPower(power, x))),
        .. new[] { 12, 7, 5, 4, 3, 2.5 }.Select(freedom => Tabulate(x => StudentT.PDF(0, Math.Sqrt(1 - (2 / freedom)), freedom, x))),
    ];

    public static int Shapes => Tables.Length;

    /// <summary>The log of the probability of each bin.</summary>
    public static ReadOnlySpan<float> Of(Spread spread) => Tables[spread.Shape].AsSpan(WidestScale - Math.Clamp(spread.Scale, -WidestScale, WidestScale), Bins);

    public static void BinsOf(ReadOnlySpan<double> residuals, Span<short> bins)
    {
        for (var i = 0; i < residuals.Length; i++)
        {
            bins[i] = (short)Math.Clamp(Math.Floor(BinsPerOctave * Math.Log2(Math.Abs(residuals[i]))) + (Bins / 2), 0, Bins - 1);
        }
    }

    /// <summary>By the density and not the bins' probabilities, so that it can be compared between different centres.</summary>
    public static double LogLikelihood(Spread spread, ReadOnlySpan<short> bins)
    {
        // The density is flat this near the centre, where stray sizes would give it a false peak.
        var nearest = Math.Clamp((Bins / 2) + spread.Scale - (4 * BinsPerOctave), 0, Bins - 1);
        var logs = Of(spread);
        var (sum, widths) = (0.0, 0);
        foreach (var bin in bins)
        {
            sum += logs[Math.Max(bin, nearest)];
            widths += Math.Max(bin, nearest);
        }

        return sum - (widths * LogBinRatio);
    }

    /// <summary>The most likely distribution of sizes whose standard deviation is about 1.</summary>
    public static Spread Fit(ReadOnlySpan<short> bins)
    {
        Span<int> counts = stackalloc int[Bins];
        foreach (var bin in bins)
        {
            counts[bin]++;
        }

        var (first, last) = (counts.IndexOfAnyExcept(0), counts.LastIndexOfAnyExcept(0));
        var (best, bestSum) = (default(Spread), double.MinValue);
        for (var shape = 0; shape < Shapes; shape++)
        {
            for (var scale = NarrowestFit; scale <= WidestFit; scale++)
            {
                var logs = Of(new Spread(shape, scale));
                var sum = 0.0;
                for (var bin = first; bin <= last; bin++)
                {
                    sum += counts[bin] * logs[bin];
                }

                (best, bestSum) = sum > bestSum ? (new Spread(shape, scale), sum) : (best, bestSum);
            }
        }

        return best;
    }

    private static float[] Tabulate(Func<double, double> density) =>
    [
        .. Enumerable.Range(-WidestScale - (Bins / 2), Bins + (2 * WidestScale))
            .Select(bin => Math.Pow(2, (bin + 0.5) / BinsPerOctave))
            .Select(size => (float)Math.Log(Stray + (2 * density(size) * size * LogBinRatio))),
    ];

    /// <summary>Power 2 is the normal distribution, 1 Laplace's, and a high one nearly uniform.</summary>
    private static double ExponentialPower(double power, double x)
    {
        var width = Math.Sqrt(SpecialFunctions.Gamma(1 / power) / SpecialFunctions.Gamma(3 / power));
        return power / (2 * width * SpecialFunctions.Gamma(1 / power)) * Math.Exp(-Math.Pow(x / width, power));
    }
}
