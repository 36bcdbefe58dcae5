using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>How a series repeats itself: the step it is rounded to, whether it holds values, and how long its runs are.</summary>
internal readonly record struct Ties
{
    // Rarer ties than this carry no information worth the risk of scoring a stuck source.
    private const double CommonTies = 0.02;

    // The share of fresh values that may be repeats beyond chance before the source counts as holding.
    private const double MostExcess = 0.15;

    // Keeps the rounding errors of a noiseless signal below the dither.
    private const double SmallestRelativeStep = 1e-3;

    /// <summary>The width of the dither that breaks ties.</summary>
    public double Step { get; private init; }

    private int Values { get; init; }

    private int Repeats { get; init; }

    private int RepeatsAfterRepeat { get; init; }

    private int LongestRun { get; init; }

    /// <summary>The share of values that are fresh observations. A repeat is one only where ties are common and chance explains them.</summary>
    public double ScoredShare { get; private init; }

    public bool DropsRepeats => ScoredShare < 1;

    /// <summary>1 or 0, without the branch that ties would keep taking by surprise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountEqual(double a, double b) =>
        (int)Vector128.Equals(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ExtractMostSignificantBits() & 1;

    public static Ties Of(ReadOnlySpan<double> values, double fallbackStep)
    {
        var (repeats, afterRepeat, wasEqual, run, longest, commonest) = (0, 0, 0, 0, 0, values[0]);
        for (var i = 1; i < values.Length; i++)
        {
            var equal = CountEqual(values[i], values[i - 1]);
            (run, repeats, afterRepeat, wasEqual) = ((run + 1) & -equal, repeats + equal, afterRepeat + (equal & wasEqual), equal);
            if (run > longest)
            {
                (longest, commonest) = (run, values[i]);
            }
        }

        var move = RoughQuantiles.Move(values, 0.5);
        var step = Math.Max(SmallestRelativeStep * move, repeats > 0 ? Math.Min(move, NearestOther(values, commonest)) : 0);
        var chance = repeats > 0 ? (TiesAtLag(values, values.Length / 2) + TiesAtLag(values, values.Length / 3)) / 2 : 0;
        var noise = 2 * Math.Sqrt(chance * (1 - chance) / values.Length);
        var areRepeatsFresh = chance >= CommonTies && ((double)repeats / values.Length) - chance <= (MostExcess * (1 - chance)) + noise;
        return new Ties
        {
            Step = step > 0 ? step : fallbackStep,
            Values = values.Length,
            Repeats = repeats,
            RepeatsAfterRepeat = afterRepeat,
            LongestRun = longest,
            ScoredShare = areRepeatsFresh ? 1 : 1 - ((repeats + 1.0) / (values.Length + 1)),
        };
    }

    /// <summary>The number of repeats in a row that this series shows less than once in <paramref name="runLength"/> values.</summary>
    public long ImprobableRun(double runLength)
    {
        var surprise = Math.Log(runLength);

        // Geometric runs with an uncertain rate have a power tail, which matters when few runs have ended.
        var overall = (Repeats + 1) * (Math.Exp(surprise / (Values - Repeats)) - 1);

        // A run that has begun may be stickier than the average; Laplace's rule gives even odds where none was seen.
        var ended = Repeats - RepeatsAfterRepeat + 1.0;
        var begun = surprise / Math.Log(1 + (ended / (RepeatsAfterRepeat + 1)));

        // Real runs have heavier tails than either model.
        return (long)Math.Min(1e15, Math.Ceiling(Math.Max(Math.Max(overall, begun), 2.0 * LongestRun)));
    }

    public Ties Transfer(StateCodec codec) => new()
    {
        Step = codec.Pass(Step),
        Values = codec.Pass(Values),
        Repeats = codec.Pass(Repeats),
        RepeatsAfterRepeat = codec.Pass(RepeatsAfterRepeat),
        LongestRun = codec.Pass(LongestRun),
        ScoredShare = codec.Pass(ScoredShare),
    };

    private static double NearestOther(ReadOnlySpan<double> values, double value)
    {
        var (nearests, i) = (Vector.Create(double.MaxValue), 0);
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var distances = Vector.Abs(Vector.Create(values[i..]) - Vector.Create(value));
            nearests = Vector.MinNative(nearests, Vector.ConditionalSelect(Vector.IsZero(distances), nearests, distances));
        }

        var nearest = double.MaxValue;
        for (var lane = 0; lane < Vector<double>.Count; lane++)
        {
            nearest = double.MinNative(nearest, nearests[lane]);
        }

        foreach (var other in values[i..])
        {
            nearest = double.MinNative(nearest, other == value ? nearest : Math.Abs(other - value));
        }

        return nearest;
    }

    private static double TiesAtLag(ReadOnlySpan<double> values, int lag) => (double)(CountEqual(values[lag..], values) + CountEqual(values[^lag..], values)) / values.Length;

    private static int CountEqual(ReadOnlySpan<double> values, ReadOnlySpan<double> others)
    {
        var (negated, i) = (Vector<long>.Zero, 0);
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            negated += Vector.Equals(Vector.Create(values[i..]), Vector.Create(others[i..]));
        }

        var count = (int)-Vector.Sum(negated);
        for (; i < values.Length; i++)
        {
            count += CountEqual(values[i], others[i]);
        }

        return count;
    }
}
