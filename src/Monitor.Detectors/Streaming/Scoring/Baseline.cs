using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Scoring;

/// <summary>What a regime's values say about the next one: enough to turn it into a residual in standard deviations.</summary>
internal struct Baseline
{
    /// <summary>The values that a series needs before it is watched, and a regime before it gets a model of its own.</summary>
    public const int WarmUp = 50;

    private ResidualFilter filter;
    private MeanModel model;

    public Granularity Granularity { get; private set; }

    public Yardstick Yardstick { get; private set; }

    /// <summary>The level of the latest values.</summary>
    public double Level { get; private set; }

    public readonly MeanModel Model => model;

    /// <summary>Learns from a regime. Leaves its measured residuals in the trace, and in ascending order in the result.</summary>
    public Span<float> Fit(Trace trace)
    {
        // A short regime shares the habits of the one before, but not its scale.
        var isYoung = trace.Count < WarmUp && Yardstick.Deviation > 0;
        Granularity = isYoung ? Granularity : Granularity.Of(trace.Values, Granularity.Step);
        Select(trace);
        trace.Centre(isYoung ? Level : null);
        model = isYoung ? model.WithoutSpikes() : MeanFit.Fit(trace);
        (filter, Level) = (trace.Filter(model, Granularity.Step), trace.Pieces[^1].Level);
        var sorted = trace.Sorted;
        Yardstick = Yardstick.Of(trace.Residuals, sorted);
        Yardstick.Measure(trace.Residuals, trace.Residuals);
        return sorted;
    }

    /// <summary>Measures other values without learning from them, and goes on from their end and their level.</summary>
    public void Follow(Trace trace, double usualLevel)
    {
        Select(trace);
        trace.Centre(usualLevel);
        (filter, Level) = (trace.Filter(model, Granularity.Step), trace.Pieces[^1].Level);
        Yardstick.Measure(trace.Residuals, trace.Residuals);
    }

    /// <summary>Measures the regime again as it was measured value by value: a shift since the last fit stays in the residuals.</summary>
    public readonly void Revisit(Trace trace)
    {
        Select(trace);
        trace.CentreLatestOn(Level);
        trace.Filter(model, Granularity.Step);
        Yardstick.Measure(trace.Residuals, trace.Residuals);
    }

    /// <summary>The measured residuals of a trace without their dither, for the figures that people read.</summary>
    public readonly Span<double> Undithered(Trace trace)
    {
        var plain = trace.Scratch(0)[..trace.Count];
        var step = Granularity.Step / Yardstick.Deviation;
        for (var i = 0; i < plain.Length; i++)
        {
            plain[i] = trace.Residuals[i] - (step * Dither.ForValue(trace.IndexAt(i)) / trace.SeasonalScaleAt(i));
        }

        return plain;
    }

    /// <summary>The dithered residual of the next value.</summary>
    public double Residual(double value, long index) =>
        filter.Next(model, Sketch.Clamp(value, -Trace.Largest, Trace.Largest) - Level) + (Granularity.Step * Dither.ForValue(index));

    public void Transfer(StateCodec codec)
    {
        (Granularity, model, Level) = (Granularity.Transfer(codec), model.Transfer(codec), codec.Pass(Level));
        Yardstick = new Yardstick(codec.Pass(Yardstick.Centre), codec.Pass(Yardstick.Deviation));
        if (model.Predicts)
        {
            filter.Transfer(codec);
        }
    }

    private readonly void Select(Trace trace)
    {
        if (Granularity.DropsRepeats)
        {
            trace.DropRepeats();
        }
    }
}
