using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>One number for each predictor of the next value: the latest values, then a fast and a slow moving average.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 8)]
internal struct Predictors
{
    public const int Lags = 14;
    public const int Count = Lags + 2;

    // The averages stand in for all longer lags: they follow drift, and a wandering level under noise.
    public const double FastGain = 1.0 / 8;
    public const double SlowGain = 1.0 / 64;

    private Vector256<double> first;
    private Vector256<double> second;
    private Vector256<double> third;
    private Vector256<double> fourth;

    public Predictors(ReadOnlySpan<double> all) =>
        (first, second, third, fourth) = (Vector256.Create(all), Vector256.Create(all[4..]), Vector256.Create(all[8..]), Vector256.Create(all[12..]));

    public static Predictors AllAt(double value)
    {
        var all = Vector256.Create(value);
        return new Predictors { first = all, second = all, third = all, fourth = all };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double Dot(in Predictors other) =>
        FixedOrderSums.Total((first * other.first) + (second * other.second) + ((third * other.third) + (fourth * other.fourth)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(double value)
    {
        var (all, a, b, c) = (Vector256.Create(value), Rotated(first), Rotated(second), Rotated(third));
        var averages = fourth + (Vector256.Create(0, 0, FastGain, SlowGain) * (all - fourth));
        (first, second, third) = (WithFirst(a, all), WithFirst(b, a), WithFirst(c, b));
        fourth = Vector256.ConditionalSelect(Vector256.Create(0, 0, -1, -1).AsDouble(), averages, WithFirst(Rotated(fourth), c));
    }

    // Shifting within registers spares the stall of reading across two fresh writes.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Rotated(Vector256<double> four) => Vector256.Shuffle(four, Vector256.Create(3, 0, 1, 2));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> WithFirst(Vector256<double> four, Vector256<double> first) =>
        Vector256.ConditionalSelect(Vector256.Create(-1, 0, 0, 0).AsDouble(), first, four);
}

/// <summary>An autoregression: a linear prediction of a centred value from its past. The default predicts nothing.</summary>
internal readonly struct ArModel(Predictors weights, double spikeLimit)
{
    private readonly Predictors weights = weights;

    /// <summary>A larger residual may be a spike that the series does not remember.</summary>
    public double SpikeLimit { get; } = spikeLimit;

    public bool Predicts => SpikeLimit > 0;

    /// <summary>For values of an unknown scale, among which a spike cannot be told.</summary>
    public ArModel WithoutSpikes() => Predicts ? new ArModel(weights, double.MaxValue) : this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Predict(in Predictors past) => weights.Dot(past);

    public ArModel Transfer(StateCodec codec) => codec.Flag(Predicts) ? new ArModel(codec.Pass(weights), codec.Pass(SpikeLimit)) : default;

    /// <summary>The residuals that a step of 1 in the level leaves.</summary>
    public void StepResponse(Span<double> response)
    {
        Predictors past = default;
        foreach (ref var residual in response)
        {
            residual = 1 - Predict(past);
            past.Push(1);
        }
    }
}
