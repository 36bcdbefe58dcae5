using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Reference;

/// <summary>What a regime's values say about the next one: enough to turn it into a residual in standard deviations.</summary>
internal struct Baseline
{
    /// <summary>The values that a regime needs before it gets a model of its own.</summary>
    public const int FewestToFit = 50;

    private ResidualFilter filter;
    private ArModel model;

    public Ties Ties { get; private set; }

    public LocationScale LocationScale { get; private set; }

    /// <summary>The level of the latest values.</summary>
    public double Level { get; private set; }

    public readonly ArModel Model => model;

    /// <summary>Learns from a regime. Leaves its measured residuals in the window, and returns their cells.</summary>
    public RankCells Fit(RegimeWindow window)
    {
        // A short regime shares the habits of the one before, but not its scale.
        var isYoung = window.Count < FewestToFit && LocationScale.Deviation > 0;
        Ties = isYoung ? Ties : Ties.Of(window.Values, Ties.Step);
        Select(window);
        window.Centre(isYoung ? Level : null);
        model = isYoung ? model.WithoutSpikes() : ArFit.Fit(window);
        (filter, Level) = (window.Filter(model, Ties.Step), window.Pieces[^1].Level);
        var places = RankCells.PlacesOfEdges(window.Count, stackalloc int[RankCells.Edges]);
        Span<float> edges = stackalloc float[RankCells.Edges];
        LocationScale = LocationScale.Of(window.Residuals, places, edges);
        LocationScale.Measure(window.Residuals, window.Residuals);
        return new RankCells(window.Count, places, edges);
    }

    /// <summary>Measures other values without learning from them, and goes on from their end and their level.</summary>
    public void Follow(RegimeWindow window, double usualLevel)
    {
        Select(window);
        window.Centre(usualLevel);
        (filter, Level) = (window.Filter(model, Ties.Step), window.Pieces[^1].Level);
        LocationScale.Measure(window.Residuals, window.Residuals);
    }

    /// <summary>Measures the regime again as it was measured value by value: a shift since the last fit stays in the residuals.</summary>
    public readonly void Revisit(RegimeWindow window)
    {
        Select(window);
        window.CentreLatestOn(Level);
        window.Filter(model, Ties.Step);
        LocationScale.Measure(window.Residuals, window.Residuals);
    }

    /// <summary>The measured residuals of a window without their dither, for the figures that people read.</summary>
    public readonly Span<double> Undithered(RegimeWindow window, Span<double> plain)
    {
        var step = Ties.Step / LocationScale.Deviation;
        var residuals = window.Residuals;
        for (var i = 0; i < residuals.Length; i++)
        {
            var dither = step * new Dither(window.IndexAt(i)).OfValue;
            plain[i] = residuals[i] - (window.HasScales ? dither / window.ScaleAt(i) : dither);
        }

        return plain[..window.Count];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Prefetch()
    {
        Cache.Prefetch(in model, 2);
        Cache.Prefetch(in model, 3);
    }

    /// <summary>The dithered residual of the next value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Residual(double value, Dither dither) =>
        filter.Next(model, RoughQuantiles.Clamp(value, -RegimeWindow.Largest, RegimeWindow.Largest) - Level) + (Ties.Step * dither.OfValue);

    public void Transfer(StateCodec codec)
    {
        (Ties, model, Level) = (Ties.Transfer(codec), model.Transfer(codec), codec.Pass(Level));
        LocationScale = new LocationScale(codec.Pass(LocationScale.Centre), codec.Pass(LocationScale.Deviation));
        if (model.Predicts)
        {
            filter.Transfer(codec);
        }
    }

    private readonly void Select(RegimeWindow window)
    {
        if (Ties.DropsRepeats)
        {
            window.DropRepeats();
        }
    }
}
