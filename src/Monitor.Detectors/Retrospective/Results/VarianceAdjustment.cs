namespace Monitor.Detectors.Retrospective;

/// <summary>A change found by <see cref="MovingVarianceRatio"/>, and the stretch that is rescaled to remove it.</summary>
/// <param name="Start">The index of the change.</param>
/// <param name="Length">The duration k: how many values are rescaled.</param>
/// <param name="Ratio">The variance after the change over the variance before it.</param>
public sealed record VarianceAdjustment(int Start, int Length, double Ratio)
{
    /// <summary>Divides the stretch's deviations from its own mean by the square root of the ratio, in place.</summary>
    /// <param name="series">The whole series. Applying every adjustment of a result in order gives the adjusted series.</param>
    public void ApplyTo(Span<double> series)
    {
        var stretch = series.Slice(Start, Length);
        var sample = Sample.Of(stretch, Centering.Mean);
        var scale = Math.Sqrt(Ratio);
        for (var i = 0; i < stretch.Length; i++)
        {
            stretch[i] = Math.Clamp((sample.Offset + (sample.Values[i] / scale)) * sample.Unit, double.MinValue, double.MaxValue);
        }
    }
}
