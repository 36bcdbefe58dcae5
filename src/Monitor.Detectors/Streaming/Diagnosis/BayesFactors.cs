using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Reference;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The evidence for each cause that a regime's residuals may have, as Bayes factors against no change (Kass and Raftery, 1995).</summary>
/// <param name="Scale">For a change of variance.</param>
/// <param name="Shape">For a change of kurtosis.</param>
/// <param name="Level">For a step; null where the series has no level to shift.</param>
/// <param name="IsMoving">Whether the apparent change of spread is a level on its way.</param>
[SkipLocalsInit]
internal readonly record struct BayesFactors(SpreadEvidence Scale, SpreadEvidence Shape, LevelEvidence? Level, bool IsMoving)
{
    /// <summary>The values that must stand before a change.</summary>
    public const int FewestBefore = 4;

    // In standard deviations. Values rounded more coarsely, such as rare counts, show no shape apart from their variance.
    private const double CoarsestStep = 1.5;

    public ChangeKind Kind => Scale.Log >= Shape.Log ? ChangeKind.Variance : ChangeKind.Kurtosis;

    /// <summary>The likelier change of spread.</summary>
    public SpreadEvidence Spread => Kind == ChangeKind.Variance ? Scale : Shape;

    /// <summary>For a change of spread among the latest <paramref name="reach"/> values of a window whose residuals are measured. An earlier look may have found its start.</summary>
    public static BayesFactors Of(RegimeWindow window, in Baseline baseline, int reach, bool hasLevel, int? likelyStart)
    {
        Span<double> measured = stackalloc double[window.Count];
        Span<short> bins = stackalloc short[window.Count];
        var (earliest, lastStep) = (Math.Max(FewestBefore, window.Count - reach), window.Pieces[^1].Start);
        var before = Math.Max(earliest, Math.Max(window.Count / 3, likelyStart ?? (2 * window.Count / 3)));
        var (found, density, reference) = (default(BayesFactors), default(SizeDensity), default(Spread));

        // The start and the distribution before it depend on each other.
        for (var round = likelyStart is null ? 0 : 1; round < 2; round++)
        {
            var locationScale = LocationScale.Of(window.Residuals[..before]);
            locationScale.Measure(window.Residuals, measured);
            var step = baseline.Ties.Step / baseline.LocationScale.Deviation / locationScale.Deviation;
            density = new SizeDensity(measured[..before], step);
            density.BinsOf(measured, bins);
            reference = density.Fit(bins[..before]);
            var scale = SpreadSearch.OfScale(density, bins, earliest, lastStep, reference);
            var shape = step < CoarsestStep ? SpreadSearch.OfShape(density, bins, earliest, lastStep, reference) : scale with { Log = double.MinValue };
            found = new BayesFactors(scale, shape, null, false);
            before = Math.Max(window.Count / 3, found.Spread.Start);
        }

        return !hasLevel ? found : found with
        {
            Level = LevelSearch.Weigh(density, measured, FewestBefore, baseline.Model, reference),
            IsMoving = found.Scale.IsWider && TrendTest.IsUnderWay(measured[found.Spread.Start..]),
        };
    }
}
