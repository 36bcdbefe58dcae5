using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>
/// A fading mean of the sizes of returns, and how many usual sizes it passes once within the budget. Storms and jumps have power tails
/// (Kesten, 1973), so each bar grows with a power of the budget, which the series' own tail gives.
/// </summary>
/// <param name="Length">The returns that it is read over.</param>
/// <param name="TypicalWander">The standard deviation of its log in a typical market.</param>
/// <param name="Deviations">Its bar in such deviations, for one false alarm in 1,000 returns.</param>
/// <param name="Growth">What that gains with each neper of the budget, for a tail of 1.</param>
internal sealed record ReturnsGauge(int Length, double TypicalWander, double Deviations, double Growth)
{
    /// <summary>The gauges of a storm, by their windows.</summary>
    public const int Quick = 0;
    public const int Middle = 1;
    public const int Slow = 2;
    public const int Windows = 3;

    /// <summary>The gauge of a fall, which reads the reference over the middle window's mean.</summary>
    public const int Lull = Windows;


    /// <summary>The gauge of one return.</summary>
    public const int Jump = Windows + 1;

    public const double BaseRunLength = 1000;

    // The rarest storms are long ones, so beyond this budget the bar of every rise grows faster.
    private const double RareRunLength = 100_000;

    // The variance of the reference's log, times its length; and what a very young one adds, times the square of that.
    private const double ReferenceError = 4;
    private const double YoungReferenceError = 300;

    // A series' tail is known roughly, so it counts for about half beside a typical one.
    private const double OwnTail = 0.55;
    private const double TypicalTail = 0.23;


    // The bar of a jump, in usual sizes. It grows no faster than the root of the budget, and no budget takes it beyond the largest.
    public const double SmallestJump = 9;
    public const double LargestJump = 100;

    // Nor does any budget hide a storm of this many usual sizes.
    private const double LargestStorm = 7;

    /// <summary>The windows, the lull and the jump. The figures were fitted to real markets and simulated ones together.</summary>
    public static readonly ReturnsGauge[] All =
    [
        new(Length: 24, TypicalWander: 0.35, Deviations: 2.4, Growth: 2.15),
        new(Length: 64, TypicalWander: 0.3, Deviations: 2.85, Growth: 1.7),
        new(Length: 300, TypicalWander: 0.185, Deviations: 2.65, Growth: 1.6),
        new(Length: 64, TypicalWander: 0.3, Deviations: 3.7, Growth: 0.3),
        new(Length: 1, TypicalWander: 0, Deviations: 0, Growth: 0),
    ];

    public double Gain { get; } = 2.0 / Length;

    /// <summary>The standard deviation of a normal distribution over its mean size.</summary>
    public static double DeviationPerSize { get; } = Math.Sqrt(Math.PI / 2);

    /// <summary>The size of a retained return, without what its place in the season and the gap before it explain.</summary>
    public static double SizeAt(SeriesRecord record, long index) =>
        RoughQuantiles.Clamp(Math.Abs(record.ValueAt(index)) / record.ScaleAt(index), 1 / RegimeWindow.Largest, RegimeWindow.Largest);

    /// <summary>The bar for one false alarm in <paramref name="runLength"/> values, against a reference that rests on <paramref name="referenceLength"/> values.</summary>
    public static double Bar(int gauge, in ReturnsEvidence evidence, double runLength, double referenceLength)
    {
        if (gauge == Jump)
        {
            // Jumps may take half the budget.
            var own = ReturnsEvidence.TailOnset * Exp(evidence.Tail * LogScale.Nepers(2 * evidence.ShareInTail * runLength));
            var highest = Math.Min(LargestJump, SmallestJump * Math.Sqrt(runLength / BaseRunLength));
            return Math.Max(SmallestJump, Math.Min(own, highest));
        }

        var (_, typical, deviations, growth) = All[gauge];
        var variance = evidence.Wander(gauge == Lull ? Middle : gauge, typical) + ((ReferenceError + (YoungReferenceError / referenceLength)) / referenceLength);
        var tail = (OwnTail * evidence.Tail) + ((1 - OwnTail) * TypicalTail);
        var ofRareStorms = gauge == Lull ? 0 : Math.Max(0, LogScale.Nepers(runLength / RareRunLength));
        return Math.Min(LargestStorm, Exp(Math.Sqrt(variance) * Math.Max(1, deviations + (tail * ((growth * LogScale.Nepers(runLength / BaseRunLength)) + ofRareStorms)))));
    }

    /// <summary>Cut to a float, since the last bit of an exponential can depend on the processor.</summary>
    private static double Exp(double log) => (float)Math.Exp(Math.Min(log, 80));
}
