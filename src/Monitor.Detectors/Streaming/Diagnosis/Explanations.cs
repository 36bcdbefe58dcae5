using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>The evidence for each cause that a regime's residuals may have.</summary>
/// <param name="Scale">For a change of variance.</param>
/// <param name="Shape">For a change of kurtosis.</param>
/// <param name="Level">For a step; null where the series has no level to shift.</param>
/// <param name="IsMoving">Whether the apparent change of spread is a level on its way.</param>
internal readonly record struct Explanations(SpreadEvidence Scale, SpreadEvidence Shape, LevelEvidence? Level, bool IsMoving)
{
    /// <summary>The values that must stand before a change.</summary>
    public const int FewestBefore = 4;

    // In standard deviations. Values rounded more coarsely, such as rare counts, show no shape apart from their variance.
    private const double CoarsestStep = 1.5;

    public ChangeKind Kind => Scale.Log >= Shape.Log ? ChangeKind.Variance : ChangeKind.Kurtosis;

    /// <summary>The likelier change of spread.</summary>
    public SpreadEvidence Spread => Kind == ChangeKind.Variance ? Scale : Shape;

    /// <summary>For a change of spread among so many of the latest values of a trace whose residuals are measured. An earlier look may have found its start.</summary>
    public static Explanations Of(Trace trace, in Baseline baseline, int reach, bool hasLevel, int? likelyStart)
    {
        var measured = trace.Scratch(1)[..trace.Count];
        Span<short> bins = stackalloc short[trace.Count];
        var (earliest, lastStep) = (Math.Max(FewestBefore, trace.Count - reach), trace.Pieces[^1].Start);
        var before = Math.Max(earliest, Math.Max(trace.Count / 3, likelyStart ?? (2 * trace.Count / 3)));
        var (found, density, reference) = (default(Explanations), default(SizeDensity), default(Spread));

        // The start and the distribution before it depend on each other.
        for (var round = likelyStart is null ? 0 : 1; round < 2; round++)
        {
            var yardstick = Yardstick.Of(trace.Residuals[..before]);
            yardstick.Measure(trace.Residuals, measured);
            var step = baseline.Granularity.Step / baseline.Yardstick.Deviation / yardstick.Deviation;
            density = new SizeDensity(measured[..before], step);
            density.BinsOf(measured, bins);
            reference = density.Fit(bins[..before]);
            var scale = SpreadSearch.OfScale(density, bins, earliest, lastStep, reference);
            var shape = step < CoarsestStep ? SpreadSearch.OfShape(density, bins, earliest, lastStep, reference) : scale with { Log = double.MinValue };
            found = new Explanations(scale, shape, null, false);
            before = Math.Max(trace.Count / 3, found.Spread.Start);
        }

        return !hasLevel ? found : found with
        {
            Level = LevelSearch.Weigh(density, measured, FewestBefore, baseline.Model, reference),
            IsMoving = found.Scale.IsWider && Movement.IsUnderWay(measured[found.Spread.Start..]),
        };
    }
}
