using System.Numerics;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The log of the Bayes factor for one kind of change, its likely start, and whether the scale rose.</summary>
internal readonly record struct SpreadEvidence(double Log, int Start, bool IsWider)
{
    public SpreadEvidence After(int skipped) => this with { Start = Start + skipped };
}

/// <summary>Weighs a change of scale, and a change of shape at equal variance, over every start from an earliest position on.</summary>
internal static class SpreadSearch
{
    /// <summary>Changes of scale in bins, finer near none, with prior weights that fall as Cauchy's density in octaves does.</summary>
    public static readonly (int Bins, double LogWeight)[] Scales = WeighScales();

    // A change that has at least this chance of having begun with a step in the level, by its values alone, did.
    private const double WithStep = 0.01;

    // An idle series also changes its variance by resting more or less often.
    private static readonly double[] ActivityFactors = [0.1, 0.3, 0.6, 1.5, 2.5, 5];

    public static SpreadEvidence OfScale(SizeDensity density, ReadOnlySpan<short> bins, int earliest, int lastStep, Spread reference)
    {
        var activities = reference.Activity < 1 ? ActivityFactors : [];
        Span<(Spread, double)> candidates = stackalloc (Spread, double)[Scales.Length + activities.Length];
        for (var i = 0; i < Scales.Length; i++)
        {
            candidates[i] = (reference with { Scale = reference.Scale + Scales[i].Bins }, Scales[i].LogWeight);
        }

        for (var i = 0; i < activities.Length; i++)
        {
            candidates[Scales.Length + i] = (reference with { Activity = Math.Min(1, reference.Activity * activities[i]) }, -Math.Log(activities.Length));
        }

        return Weigh(density, bins[earliest..], lastStep - earliest, reference, candidates).After(earliest);
    }

    public static SpreadEvidence OfShape(SizeDensity density, ReadOnlySpan<short> bins, int earliest, int lastStep, Spread reference)
    {
        var equalVariance = (int)Math.Round(-Math.Log(reference.Activity) / 2 / SizeDensity.LogBinRatio);
        Span<(Spread, double)> candidates = stackalloc (Spread, double)[SizeDensity.Shapes];
        for (var shape = 0; shape < candidates.Length; shape++)
        {
            candidates[shape] = (new Spread(shape, equalVariance, reference.Activity), Math.Log(SizeDensity.Plausibility(shape)));
        }

        return Weigh(density, bins[earliest..], lastStep - earliest, reference, candidates).After(earliest);
    }

    /// <summary>The log of the sum of two numbers given as logs.</summary>
    public static double LogSum(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    private static SpreadEvidence Weigh(
        SizeDensity density, ReadOnlySpan<short> bins, int lastStep, Spread reference, ReadOnlySpan<(Spread Spread, double LogWeight)> candidates)
    {
        var scan = new StartScan(density, bins, reference, stackalloc double[SizeDensity.Bins]);
        var best = 0;
        Span<double> peaks = stackalloc double[candidates.Length];
        for (var i = 0; i < candidates.Length; i++)
        {
            peaks[i] = candidates[i].LogWeight + scan.Peak(candidates[i].Spread);
            best = peaks[i] > peaks[best] ? i : best;
        }

        Span<double> starts = stackalloc double[bins.Length + Vector<double>.Count];
        for (var i = 0; i < candidates.Length; i++)
        {
            if (peaks[i] > peaks[best] - StartScan.Negligible)
            {
                scan.AddRatios(candidates[i].Spread, candidates[i].LogWeight - peaks[best], starts);
            }
        }

        var (total, median) = TotalAndMedian(starts[..bins.Length]);
        var start = lastStep >= 0 && starts[lastStep] >= WithStep * total ? lastStep : median;
        var likeliest = candidates[best].Spread;
        return new SpreadEvidence(peaks[best] + Math.Log(total), start, likeliest.Scale > reference.Scale || likeliest.Activity > reference.Activity);
    }

    private static (double Total, int Median) TotalAndMedian(ReadOnlySpan<double> weights)
    {
        var total = 0.0;
        foreach (var weight in weights)
        {
            total += weight;
        }

        var median = 0;
        for (var passed = weights[0]; passed < total / 2; passed += weights[median])
        {
            median++;
        }

        return (total, median);
    }

    private static (int, double)[] WeighScales()
    {
        List<(int, double)> scales = [];
        for (int bins = 2, step = 2; bins < SizeDensity.WidestScale; bins += step, step = Math.Clamp(bins / 6, 2, SizeDensity.BinsPerOctave))
        {
            var octaves = (double)bins / SizeDensity.BinsPerOctave;
            var logWeight = Math.Log(step / (Math.PI * SizeDensity.BinsPerOctave * (1 + (octaves * octaves))));
            scales.AddRange((bins, logWeight), (-bins, logWeight));
        }

        return [.. scales];
    }
}
