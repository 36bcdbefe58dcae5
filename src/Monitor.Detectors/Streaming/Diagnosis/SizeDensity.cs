using System.Runtime.CompilerServices;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>A symmetric distribution of residuals: one of a few shapes of variance 1, widened by a number of bins.</summary>
/// <param name="Shape">The number of the shape.</param>
/// <param name="Scale">The widening.</param>
/// <param name="Activity">The share of values that follow the shape. The others rest at the centre, as the zeros of an idle series do.</param>
internal readonly record struct Spread(int Shape, int Scale, double Activity = 1);

/// <summary>How many sizes lie in the lowest bin, in all others, and in each of those; and the sum of the logs of their bins' widths.</summary>
internal readonly ref struct Histogram
{
    public double Resting { get; init; }

    public double Moving { get; init; }

    public ReadOnlySpan<double> Above { get; init; }

    public double LogWidths { get; init; }
}

/// <summary>
/// The log-likelihood of a residual's size, by table. Sizes fall into bins of equal ratio, so a change of scale is a shift of the table.
/// The lowest bin takes all sizes that cannot be told from zero.
/// </summary>
internal readonly struct SizeDensity
{
    public const int BinsPerOctave = 16;
    public const int Bins = 24 * BinsPerOctave;
    public const double LogBinRatio = 0.6931471805599453 / BinsPerOctave;

    /// <summary>The widest change of scale in the table, either way.</summary>
    public const int WidestScale = Bins - One;

    // The bin that begins at one standard deviation.
    private const int One = 6 * BinsPerOctave;

    // Any size at all has this chance a bin, whatever the distribution: a spike then speaks for none of them.
    private const double Stray = 2e-6;

    // Heavy tails put the scale that fits best below the standard deviation; an idle series puts it above.
    private const int FarthestFit = 2 * BinsPerOctave;
    private const int CoarseFit = 4;

    // The log-likelihood that resting values must gain to be believed.
    private const double RestPenalty = 5;

    private static readonly Table[] Tables =
    [
        .. new double[] { 8, 3.5, 2, 1 }.Select(power => new Table(x => ExponentialPower(power, x))),
        .. new[] { 12, 7, 5, 4, 3, 2.5 }.Select(freedom => new Table(x => StudentT.PDF(0, Math.Sqrt(1 - (2 / freedom)), freedom, x))),
    ];

    // The leading bits of a mantissa give the bin within its octave.
    private static readonly byte[] BinInOctave = [.. Enumerable.Range(0, 1024).Select(i => (byte)(BinsPerOctave * Math.Log2(1 + ((i + 0.5) / 1024))))];

    private readonly Skew skew;
    private readonly int lowest;

    /// <summary>For residuals like the given ones, of values that are rounded to a step of <paramref name="step"/> standard deviations.</summary>
    public SizeDensity(ReadOnlySpan<double> usual, double step) => (skew, lowest) = (Skew.Of(usual, step), Math.Min(Bins - 2, BinOf(0.6 * step, BinsPerOctave)));

    public Skew Skew => skew;

    /// <summary>The lowest bin that is used.</summary>
    public int Lowest => lowest;

    public static int Shapes => Tables.Length;

    /// <summary>The prior chance that a series takes on a shape. The heaviest hide so much variance in rare values that they mimic a fall in it.</summary>
    public static double Plausibility(int shape) => (shape < Shapes - 2 ? 1 : shape < Shapes - 1 ? 0.2 : 0.02) / Shapes;

    public void BinsOf(ReadOnlySpan<double> residuals, Span<short> bins)
    {
        for (var i = 0; i < residuals.Length; i++)
        {
            bins[i] = (short)BinOf(skew.Remove(residuals[i]), lowest);
        }
    }

    /// <summary>The log of the probability of each bin but the lowest, less <see cref="LogOfActivity"/>.</summary>
    public static ReadOnlySpan<double> Logs(Spread spread) => Tables[spread.Shape].Logs.AsSpan(Offset(spread), Bins);

    public static double LogOfActivity(Spread spread) => spread.Activity < 1 ? Math.Log(spread.Activity) : 0;

    public double LogOfLowest(Spread spread) => spread.Activity == 1
        ? Tables[spread.Shape].LogsBelow[Offset(spread) + lowest]
        : Math.Log(Stray + 1 - spread.Activity + (spread.Activity * Below(spread)));

    /// <summary>Counts the bins, in room for <see cref="Bins"/> counts.</summary>
    public Histogram Count(ReadOnlySpan<short> bins, Span<double> room)
    {
        Span<int> counts = stackalloc int[Bins];
        var widths = 0;
        foreach (var bin in bins)
        {
            counts[bin]++;
            widths += bin;
        }

        var above = room[..Math.Max(0, counts.LastIndexOfAnyExcept(0) - lowest)];
        for (var i = 0; i < above.Length; i++)
        {
            above[i] = counts[lowest + 1 + i];
        }

        return new Histogram { Resting = counts[lowest], Moving = bins.Length - counts[lowest], Above = above, LogWidths = widths * LogBinRatio };
    }

    /// <summary>By the density and not the bins' probabilities, so that it can be compared between different centres.</summary>
    public double LogLikelihood(Spread spread, in Histogram sizes)
    {
        // The lowest bin reaches down to zero, which makes it wider than its place in the row.
        var ofResting = sizes.Resting * (LogOfLowest(spread) + Math.Log(LogBinRatio));
        return FixedOrderSums.Dot(sizes.Above, Logs(spread)[(lowest + 1)..]) - sizes.LogWidths + ofResting + (sizes.Moving * LogOfActivity(spread));
    }

    /// <summary>The most likely distribution of sizes whose standard deviation is about 1.</summary>
    public Spread Fit(ReadOnlySpan<short> bins)
    {
        var sizes = Count(bins, stackalloc double[Bins]);
        var best = (Spread: default(Spread), Sum: double.MinValue);
        for (var shape = 0; shape < Shapes; shape++)
        {
            // The likelihood is smooth in the scale, so a coarse search finds where a fine one must look.
            var coarse = (Spread: new Spread(shape, 0), Sum: double.MinValue);
            for (var scale = -FarthestFit; scale <= FarthestFit; scale += CoarseFit)
            {
                Try(new Spread(shape, scale), sizes, ref coarse);
            }

            for (var scale = Math.Max(-FarthestFit, coarse.Spread.Scale - CoarseFit + 1); scale <= FarthestFit && scale < coarse.Spread.Scale + CoarseFit; scale++)
            {
                Try(new Spread(shape, scale), sizes, ref best);
            }
        }

        return best.Spread;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinOf(double residual, int lowest)
    {
        var bits = BitConverter.DoubleToInt64Bits(Math.Abs(residual));
        return Math.Clamp((((int)(bits >> 52) - 1023) * BinsPerOctave) + BinInOctave[(bits >> 42) & 1023] + One, lowest, Bins - 1);
    }

    private static int Offset(Spread spread) => WidestScale - Math.Clamp(spread.Scale, -WidestScale, WidestScale);

    /// <summary>Power 2 is the normal distribution, 1 Laplace's, and a high one nearly uniform.</summary>
    private static double ExponentialPower(double power, double x)
    {
        var width = Math.Sqrt(SpecialFunctions.Gamma(1 / power) / SpecialFunctions.Gamma(3 / power));
        return power / (2 * width * SpecialFunctions.Gamma(1 / power)) * Math.Exp(-Math.Pow(x / width, power));
    }

    /// <summary>Keeps the distribution, as it is or with resting values, if it is likelier than the best.</summary>
    private void Try(Spread spread, in Histogram sizes, ref (Spread Spread, double Sum) best)
    {
        var (resting, moving) = (sizes.Resting, sizes.Moving);
        var ofMoving = FixedOrderSums.Dot(sizes.Above, Logs(spread)[(lowest + 1)..]);
        var sum = ofMoving + (resting * LogOfLowest(spread));
        best = sum > best.Sum ? (spread, sum) : best;
        spread = spread with { Activity = (moving + 1) / (moving + resting + 1) / (1 - Below(spread)) };
        sum = spread.Activity is > 0 and < 0.9 ? ofMoving + (moving * Math.Log(spread.Activity)) + (resting * LogOfLowest(spread)) - RestPenalty : sum;
        best = sum > best.Sum ? (spread, sum) : best;
    }

    private double Below(Spread spread) => Tables[spread.Shape].Cumulative[Offset(spread) + lowest];

    private sealed class Table
    {
        public Table(Func<double, double> density)
        {
            var sum = 0.0;
            for (var i = 0; i < Logs.Length; i++)
            {
                var size = Math.Pow(2, (i - WidestScale - One + 0.5) / BinsPerOctave);
                var chance = 2 * density(size) * size * LogBinRatio;
                (Logs[i], Cumulative[i]) = (Math.Log(Stray + chance), sum = Math.Min(1, sum + chance));
                LogsBelow[i] = Math.Log(Stray + sum);
            }
        }

        public double[] Logs { get; } = new double[Bins + (2 * WidestScale)];

        public double[] LogsBelow { get; } = new double[Bins + (2 * WidestScale)];

        public double[] Cumulative { get; } = new double[Bins + (2 * WidestScale)];
    }
}
