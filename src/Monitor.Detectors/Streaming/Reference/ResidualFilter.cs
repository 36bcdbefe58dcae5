using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>
/// Subtracts the model's prediction. After an outlier it also carries a past without it, and takes that one
/// if it predicts better: a spike then leaves one large residual instead of an echo.
/// </summary>
internal struct ResidualFilter(double start)
{
    private const long LongestSpike = 8;

    private Predictors past = Predictors.AllAt(start);
    private Predictors pastWithoutSpike;
    private long doubtLeft;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Next(in ArModel model, double value) => model.Predicts ? Subtract(model, value) : value;

    /// <summary>As <see cref="Next(in ArModel, double)"/> for each value, but with the past in registers.</summary>
    public void Next(in ArModel model, ReadOnlySpan<double> values, Span<double> residuals)
    {
        if (!model.Predicts)
        {
            values.CopyTo(residuals);
            return;
        }

        for (var i = 0; i < values.Length; i++)
        {
            i += doubtLeft > 0 ? 0 : SubtractUntilOutlier(model, values[i..], residuals[i..]);
            if (i < values.Length)
            {
                residuals[i] = Subtract(model, values[i]);
            }
        }
    }

    public void Transfer(StateCodec codec)
    {
        (past, doubtLeft) = (codec.Pass(past), codec.Pass(doubtLeft));
        pastWithoutSpike = doubtLeft > 0 ? codec.Pass(pastWithoutSpike) : default;
    }

    private int SubtractUntilOutlier(in ArModel model, ReadOnlySpan<double> values, Span<double> residuals)
    {
        var (latest, done) = (past, 0);
        for (; done < values.Length; done++)
        {
            var residual = residuals[done] = values[done] - model.Predict(latest);
            if (Math.Abs(residual) > model.SpikeLimit)
            {
                break;
            }

            latest.Push(values[done]);
        }

        past = latest;
        return done;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double Subtract(in ArModel model, double value)
    {
        var residual = value - model.Predict(past);
        if (doubtLeft > 0 || Math.Abs(residual) > model.SpikeLimit)
        {
            residual = Doubt(model, value, residual);
        }

        past.Push(value);
        return residual;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double Doubt(in ArModel model, double value, double residual)
    {
        if (doubtLeft == 0)
        {
            (pastWithoutSpike, doubtLeft) = (past, LongestSpike + 1);
        }

        var expected = model.Predict(pastWithoutSpike);
        if (Math.Abs(value - expected) <= Math.Min(model.SpikeLimit, Math.Abs(residual)))
        {
            (past, doubtLeft) = (pastWithoutSpike, 0);
            return value - expected;
        }

        pastWithoutSpike.Push(RoughQuantiles.Clamp(expected, -RegimeWindow.Largest, RegimeWindow.Largest));
        doubtLeft--;
        return residual;
    }
}
