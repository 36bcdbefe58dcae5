using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Memory;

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
    public const int Windows = 3;

    /// <summary>The gauge of a fall, which reads the reference over a window's mean.</summary>
    public const int Lull = Windows;

    public const int WindowOfLull = 1;

    /// <summary>The gauge of one return.</summary>
    public const int Jump = Windows + 1;

    private const double BaseRunLength = 1000;

    // The rarest storms are long ones, so beyond this budget the bar of every rise gains so much more.
    private const double RareRunLength = 100_000;
    private const double RareGrowth = 1;

    // The variance of the reference's log, times its length; and what a very young one adds, times the square of that.
    private const double ReferenceError = 4;
    private const double YoungReferenceError = 300;

    // A series' tail is known roughly, so it counts for about half beside a typical one.
    private const double OwnTail = 0.55;
    private const double TypicalTail = 0.23;

    private const double JumpShare = 0.5;
    private const double SmallestJump = 9;

    /// <summary>The windows, the lull and the jump. The figures were fitted to real markets and simulated ones together.</summary>
    public static readonly ReturnsGauge[] All = [new(24, 0.35, 2.55, 2.5), new(64, 0.3, 2.85, 1.5), new(300, 0.185, 2.65, 1.3), new(64, 0.3, 3.7, 0.3), new(1, 0, 0, 0)];

    public double Gain { get; } = 2.0 / Length;

    /// <summary>The bar for one false alarm in so many values, against a reference that rests on so many.</summary>
    public static double Bar(int gauge, in ReturnsEvidence evidence, double runLength, double referenceLength)
    {
        if (gauge == Jump)
        {
            return Math.Max(SmallestJump, ReturnsEvidence.TailOnset * Exp(evidence.Tail * LogScale.Nepers(evidence.ShareInTail * runLength / JumpShare)));
        }

        var (_, typical, deviations, growth) = All[gauge];
        var variance = evidence.Wander(gauge == Lull ? WindowOfLull : gauge, typical) + ((ReferenceError + (YoungReferenceError / referenceLength)) / referenceLength);
        var tail = (OwnTail * evidence.Tail) + ((1 - OwnTail) * TypicalTail);
        var ofRareStorms = gauge == Lull ? 0 : RareGrowth * Math.Max(0, LogScale.Nepers(runLength / RareRunLength));
        return Exp(Math.Sqrt(variance) * Math.Max(1, deviations + (tail * ((growth * LogScale.Nepers(runLength / BaseRunLength)) + ofRareStorms))));
    }

    /// <summary>Cut to a float, since the last bit of an exponential can depend on the processor.</summary>
    private static double Exp(double log) => (float)Math.Exp(Math.Min(log, 80));
}
