using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Regimes;

/// <summary>Fading means of the powers of the measured residuals, for display. No alarm depends on them.</summary>
internal struct RecentMoments
{
    // The kurtosis needs more values than the variance to stand still.
    private const double VarianceGain = 1.0 / 64;
    private const double KurtosisGain = 1.0 / 512;

    // Ten standard deviations: a spike must not own the gauges for thousands of values.
    private const double LargestSquare = 100;

    private double quickSquare;
    private double quickWeight;
    private double square;
    private double fourth;
    private double weight;

    /// <summary>In units of the baseline's variance; NaN before the first value.</summary>
    public readonly double Variance => quickSquare / quickWeight;

    public readonly double Kurtosis => fourth * weight / (square * square);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double measured)
    {
        var squared = double.MinNative(measured * measured, LargestSquare);
        quickSquare += VarianceGain * (squared - quickSquare);
        quickWeight += VarianceGain * (1 - quickWeight);
        square += KurtosisGain * (squared - square);
        fourth += KurtosisGain * ((squared * squared) - fourth);
        weight += KurtosisGain * (1 - weight);
    }

    /// <summary>Starts over from a regime's measured residuals.</summary>
    public void Restart(ReadOnlySpan<double> measured)
    {
        this = default;
        foreach (var value in measured)
        {
            Add(value);
        }
    }

    public void Transfer(StateCodec codec) =>
        (quickSquare, quickWeight, square, fourth, weight) = (codec.Pass(quickSquare), codec.Pass(quickWeight), codec.Pass(square), codec.Pass(fourth), codec.Pass(weight));
}
