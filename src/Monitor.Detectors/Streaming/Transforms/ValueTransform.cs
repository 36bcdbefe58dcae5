using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Transforms;

/// <summary>Makes the analysed value of each reading: itself, its difference, its log return or its rate, on a line or on a circle.</summary>
internal struct ValueTransform(Transform transform, double? wrap)
{
    // A value on a circle is placed next to a fading mean, which one stray reading cannot turn round.
    private const double CentreGain = 0.25;

    private const double MostTurns = 1e6;

    private double previous = double.NaN;
    private long previousTicks = -1;
    private CounterRate? rate;
    private RecentReadings? recent;

    /// <summary>The analysed value is NaN where the reading gives none, as the first of a series of differences does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public UpdateResult Apply(double value, DateTime? time, out double analysed)
    {
        analysed = value;
        return transform == Transform.None && wrap is null && double.IsFinite(value) ? UpdateResult.Accepted : Convert(value, time, out analysed);
    }

    private UpdateResult Convert(double value, DateTime? time, out double analysed)
    {
        analysed = double.NaN;
        if (!double.IsFinite(value))
        {
            return UpdateResult.NotFinite;
        }

        if (transform == Transform.None)
        {
            analysed = Unwrap(value);
            return UpdateResult.Accepted;
        }

        if (transform == Transform.LogReturn && value <= 0)
        {
            return UpdateResult.NotPositive;
        }

        // A block from before the memory of readings cannot be told from a clock that was set back, but neither gives a true step.
        var isRewound = false;
        if (time is { Ticks: var ticks })
        {
            recent ??= new RecentReadings();
            if (ticks < previousTicks ? recent.IsResent(value, ticks) : ticks == previousTicks && value == previous)
            {
                return UpdateResult.Repeated;
            }

            isRewound = ticks < previousTicks && recent.MayHaveForgotten(ticks);
            recent.Add(value, ticks);
        }

        var (result, change) = (UpdateResult.Rewound, double.NaN);
        if (transform == Transform.Rate)
        {
            result = (rate ??= new CounterRate()).Add(value, time, wrap, out change);
        }
        else if (!isRewound)
        {
            (result, change) = (UpdateResult.Accepted, StepTo(value));
        }

        (previous, previousTicks, analysed) = (value, time?.Ticks ?? -1, Math.Clamp(change, double.MinValue, double.MaxValue));
        return result;
    }

    private readonly double StepTo(double value) => transform == Transform.LogReturn
        ? Math.Log(Math.Clamp(value / previous, double.Epsilon, double.MaxValue))
        : wrap is { } period ? Math.IEEERemainder(value - previous, period) : value - previous;

    public void Transfer(StateCodec codec)
    {
        codec.Value(ref previous);
        if (codec.Layout >= 2)
        {
            codec.Value(ref previousTicks);
        }

        if (transform == Transform.Rate)
        {
            (rate ??= new CounterRate()).Transfer(codec);
        }

        if (codec.Layout >= 4 && (codec.IsReading || recent is not null) && codec.Enter("recent"))
        {
            (recent ??= new RecentReadings()).Transfer(codec);
            codec.Leave();
        }
    }

    private double Unwrap(double value)
    {
        // A value beyond MostTurns is no reading of the circle, and following it would cost later values their precision.
        value = Math.Abs(value) > MostTurns * wrap ? value % wrap.GetValueOrDefault() : value;
        var turns = Math.Round((previous - value) / wrap.GetValueOrDefault());
        var placed = value + (turns * wrap.GetValueOrDefault());
        placed = double.IsFinite(placed) ? placed : value;
        previous = double.IsNaN(previous) ? placed : ((1 - CentreGain) * previous) + (CentreGain * placed);
        return placed;
    }
}
