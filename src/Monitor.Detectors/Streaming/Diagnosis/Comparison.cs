using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Two stretches of residuals side by side, measured in a unit.</summary>
internal readonly record struct Comparison(Moments Before, Moments After, double Unit)
{
    public const double FarDeviations = 1.96;

    // An alarm picks a moment and a start that make the change look large, so the end of the interval nearer to no change lies further out.
    private const double NearDeviations = 2.8;

    // Keeps a ratio finite when one side does not vary at all.
    private const double LargestRatio = 1e60;

    public double Ratio(ChangeKind kind) => kind == ChangeKind.Kurtosis ? After.Kurtosis / Before.Kurtosis
        : After.Variance == Before.Variance ? 1
        : Math.Clamp(After.Variance / Before.Variance, 1 / LargestRatio, LargestRatio);

    public ChangeDirection Direction(ChangeKind kind) => Ratio(kind) >= 1 ? ChangeDirection.Up : ChangeDirection.Down;

    /// <summary>The factor of change in a direction: above 1 if the change goes that way.</summary>
    public double Factor(ChangeKind kind, ChangeDirection direction) => direction == ChangeDirection.Up ? Ratio(kind) : 1 / Ratio(kind);

    /// <summary>The smallest factor that the values allow.</summary>
    public double LeastFactor(ChangeKind kind, ChangeDirection direction) => Factor(kind, direction) * Math.Exp(-NearDeviations * LogError(kind));

    /// <summary>The smallest factor by which the kurtosis has grown, if the old tails had stayed.</summary>
    public double LeastGrowthOfKurtosis => Ratio(ChangeKind.Kurtosis) * Math.Exp(-NearDeviations * Before.Kurtosis * Math.Sqrt((1 / (3 * Before.Count)) + (1 / (3 * After.Count))));

    /// <summary>The event with these figures.</summary>
    public ChangeEvent Describe(ChangeEvent change)
    {
        if (change.Kind == ChangeKind.Kurtosis)
        {
            return change with { Before = Figure(Before.Kurtosis), After = Figure(After.Kurtosis), Ratio = Figure(Ratio(change.Kind)), RatioLow = null, RatioHigh = null };
        }

        var (ratio, error) = (Ratio(change.Kind), LogError(change.Kind));
        var (below, above) = ratio >= 1 ? (NearDeviations, FarDeviations) : (FarDeviations, NearDeviations);
        return change with
        {
            Before = Figure(Before.Variance * Unit * Unit),
            After = Figure(After.Variance * Unit * Unit),
            Ratio = ratio,
            RatioLow = Bound(ratio * Math.Exp(-below * error)),
            RatioHigh = Bound(ratio * Math.Exp(above * error)),
        };
    }

    public static double? Figure(double value) => double.IsFinite(value) ? value : null;

    private static double? Bound(double value) => Figure(Rounding.ToSixDigits(value));

    /// <summary>The standard error of the log of the ratio. That of a kurtosis is the normal one, grown with the tails, and only a guide.</summary>
    private double LogError(ChangeKind kind)
    {
        var kurtosis = Math.Max(Before.Kurtosis, After.Kurtosis);
        var perValue = kind == ChangeKind.Kurtosis ? kurtosis * kurtosis / 3 : Math.Max(1, kurtosis - 1);
        return Math.Sqrt((perValue / Before.Count) + (perValue / After.Count));
    }
}
