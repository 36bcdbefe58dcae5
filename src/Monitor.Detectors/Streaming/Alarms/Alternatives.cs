using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming.Reference;

namespace Monitor.Detectors.Streaming.Alarms;

/// <summary>A way in which a series may change, as the distribution that its ranks would then have.</summary>
internal sealed record Alternative(ChangeKind Kind, ChangeDirection Direction, double Weight, Func<double, double> RankDistribution);

/// <summary>The changes that are looked for, and the likelihood ratio that each gives to an interval of ranks.</summary>
internal static class Alternatives
{
    public const int Count = 24;

    /// <summary>The alternatives before this one change the spread; the others change the level.</summary>
    public const int FirstLevel = 20;

    private const int Resolution = 2048;

    // Every alternative leaves this share of values unchanged, so that one stray value cannot wipe out the evidence.
    private const double Unchanged = 0.004;

    /// <summary>
    /// The weights of the spread alternatives add up to 1. A large change gets more, since its sum leaps far past
    /// the threshold and so spends little of the budget; so do the two commonest changes of kurtosis, which are slow to show.
    /// </summary>
    public static readonly Alternative[] All =
    [
        NormalScaled(1.13, 0.01), NormalScaled(1.27, 0.07), NormalScaled(1.55, 0.085), NormalScaled(2.1, 0.13), NormalScaled(3.7, 0.2), NormalScaled(9, 0.03),
        HeavyScaled(1.45, 0.01), HeavyScaled(2.1, 0.07), HeavyScaled(4, 0.01),
        NormalScaled(0.88, 0.005), NormalScaled(0.74, 0.02), NormalScaled(0.52, 0.1), NormalScaled(0.25, 0.012), NormalScaled(0.06, 0.005), HeavyScaled(0.5, 0.01),
        new(ChangeKind.Kurtosis, ChangeDirection.Up, 0.135, u => HeavyCdf(NormalQuantile(u))),
        new(ChangeKind.Kurtosis, ChangeDirection.Up, 0.005, u => Laplace.CDF(0, Math.Sqrt(0.5), NormalQuantile(u))),
        new(ChangeKind.Kurtosis, ChangeDirection.Up, 0.01, u => (0.95 * u) + (0.05 * NormalCdf(NormalQuantile(u) / 5))),
        new(ChangeKind.Kurtosis, ChangeDirection.Down, 0.08, u => NormalCdf(HeavyQuantile(u))),
        new(ChangeKind.Kurtosis, ChangeDirection.Down, 0.003, u => (0.15 * u) + (0.85 * ContinuousUniform.CDF(-Math.Sqrt(3), Math.Sqrt(3), NormalQuantile(u)))),
        Shifted(0.5), Shifted(-0.5), Shifted(2), Shifted(-2),
    ];

    // A spare last row lets the rank 1 be interpolated like any other.
    private static readonly PerAlternative[] Distributions = [.. Enumerable.Range(0, Resolution + 2).Select(row => Tabulate((double)row / Resolution))];

    /// <summary>Each alternative's probability of the interval, over the interval's width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static PerAlternative LikelihoodRatios(RankInterval rank)
    {
        var (low, high) = (rank.Low * Resolution, rank.High * Resolution);
        var (lowRow, highRow) = (float.ConvertToIntegerNative<int>(low), float.ConvertToIntegerNative<int>(high));
        var (lowPart, highPart, perWidth) = (Vector256.Create(low - lowRow), Vector256.Create(high - highRow), Vector256.Create(1 / (rank.High - rank.Low)));
        ref readonly PerAlternative a = ref Distributions[lowRow], b = ref Distributions[lowRow + 1], c = ref Distributions[highRow], d = ref Distributions[highRow + 1];
        return new PerAlternative
        {
            First = (Between(c.First, d.First, highPart) - Between(a.First, b.First, lowPart)) * perWidth,
            Second = (Between(c.Second, d.Second, highPart) - Between(a.Second, b.Second, lowPart)) * perWidth,
            Third = (Between(c.Third, d.Third, highPart) - Between(a.Third, b.Third, lowPart)) * perWidth,
        };
    }

    // Not the built-in interpolation, which fuses its steps on some processors only.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Between(Vector256<float> below, Vector256<float> above, Vector256<float> part) => below + ((above - below) * part);

    private static PerAlternative Tabulate(double rank) =>
        PerAlternative.Of(lane => rank is > 0 and < 1 ? (Unchanged * rank) + ((1 - Unchanged) * All[lane].RankDistribution(rank)) : Math.Min(1, rank));

    private static Alternative NormalScaled(double factor, double weight) =>
        new(ChangeKind.Variance, DirectionOf(factor - 1), weight, u => NormalCdf(NormalQuantile(u) / factor));

    private static Alternative HeavyScaled(double factor, double weight) =>
        new(ChangeKind.Variance, DirectionOf(factor - 1), weight, u => HeavyCdf(HeavyQuantile(u) / factor));

    private static Alternative Shifted(double shift) => new(ChangeKind.Level, DirectionOf(shift), 0.25, u => NormalCdf(NormalQuantile(u) - shift));

    private static ChangeDirection DirectionOf(double change) => change > 0 ? ChangeDirection.Up : ChangeDirection.Down;

    private static double NormalCdf(double x) => Normal.CDF(0, 1, x);

    private static double NormalQuantile(double u) => Normal.InvCDF(0, 1, u);

    /// <summary>Student's t with four degrees of freedom and variance 1.</summary>
    private static double HeavyCdf(double x) => StudentT.CDF(0, Math.Sqrt(0.5), 4, x);

    /// <summary>Its quantile has a closed form, where the general search would slow start-up.</summary>
    private static double HeavyQuantile(double u)
    {
        var root = Math.Sqrt(4 * u * (1 - u));
        return Math.Sign(u - 0.5) * Math.Sqrt(2 * Math.Max(0, (Math.Cos(Math.Acos(root) / 3) / root) - 1));
    }
}
