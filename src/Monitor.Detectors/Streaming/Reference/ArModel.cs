using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>One number for each predictor of the next value: the latest values, then a fast and a slow moving average.</summary>
[InlineArray(Count)]
internal struct Predictors
{
    public const int Lags = 14;
    public const int Count = Lags + 2;

    // The averages stand in for all longer lags: they follow drift, and a wandering level under noise.
    public const double FastGain = 1.0 / 8;
    public const double SlowGain = 1.0 / 64;

    private double first;

    public static Predictors AllAt(double value)
    {
        Predictors predictors = default;
        ((Span<double>)predictors).Fill(value);
        return predictors;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(double value)
    {
        var fast = this[Lags] + (FastGain * (value - this[Lags]));
        var slow = this[Lags + 1] + (SlowGain * (value - this[Lags + 1]));
        var parts = MemoryMarshal.Cast<double, Vector256<double>>((Span<double>)this);
        var (a, b, c, d) = (Rotated(parts[0]), Rotated(parts[1]), Rotated(parts[2]), parts[3]);
        (parts[0], parts[1], parts[2]) = (WithFirst(a, Vector256.Create(value)), WithFirst(b, a), WithFirst(c, b));
        parts[3] = Vector256.Create(c[0], d[0], fast, slow);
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
    public double Predict(in Predictors past)
    {
        var by = MemoryMarshal.Cast<double, Vector256<double>>(weights);
        var of = MemoryMarshal.Cast<double, Vector256<double>>(past);
        return FixedOrderSums.Total((by[0] * of[0]) + (by[1] * of[1]) + ((by[2] * of[2]) + (by[3] * of[3])));
    }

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
