using System.Runtime.CompilerServices;

namespace Monitor.Detectors.Streaming.Preparation;

/// <summary>One number for each predictor of the next value: the latest values, then a fast and a slow moving average.</summary>
[InlineArray(Count)]
internal struct Predictors
{
    public const int Lags = 6;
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
        (this[5], this[4], this[3], this[2], this[1], this[0]) = (this[4], this[3], this[2], this[1], this[0], value);
        this[Lags] += FastGain * (value - this[Lags]);
        this[Lags + 1] += SlowGain * (value - this[Lags + 1]);
    }
}

/// <summary>A linear prediction of a centred value from its past. The default predicts nothing.</summary>
internal readonly struct MeanModel(Predictors weights, double spikeLimit)
{
    private readonly Predictors weights = weights;

    /// <summary>A larger residual may be a spike that the series does not remember.</summary>
    public double SpikeLimit { get; } = spikeLimit;

    public bool Predicts => SpikeLimit > 0;

    /// <summary>For values of an unknown scale, among which a spike cannot be told.</summary>
    public MeanModel WithoutSpikes() => Predicts ? new MeanModel(weights, double.MaxValue) : this;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Predict(in Predictors past) =>
        (weights[0] * past[0]) + (weights[1] * past[1]) + ((weights[2] * past[2]) + (weights[3] * past[3]))
        + ((weights[4] * past[4]) + (weights[5] * past[5]) + ((weights[6] * past[6]) + (weights[7] * past[7])));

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
