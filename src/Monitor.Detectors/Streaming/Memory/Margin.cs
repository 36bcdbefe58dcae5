using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>How far a reading must pass its usual range to be news, as a natural logarithm. Raising any weight gives fewer pages, and later ones.</summary>
/// <param name="Least">What any change must pass it by.</param>
/// <param name="SamplingError">The weight of the window's sampling error.</param>
/// <param name="Youth">What is added after one reading has entered the range. It falls with their number.</param>
/// <param name="Width">The weight of the range's width, since a series that has gone far will go further.</param>
/// <param name="YoungWidth">What that weight gains after one reading. It falls with the root of their number.</param>
/// <param name="Scatter">The weight of the readings' scatter, for views that count only where they are steady.</param>
internal sealed record Margin(double Least = 0, double SamplingError = 0, double Youth = 0, double Width = 0, double YoungWidth = 0, double Scatter = 0)
{
    // The range of steady noise is this many sampling errors wide, and its scatter is one.
    private const double WidthOfNoise = 2.5;

    /// <summary>In ticks, for a window of the length.</summary>
    public double Over(in UsualRange usual, int length)
    {
        var error = LogScale.TicksPerNeper / Math.Sqrt(length);
        var width = Math.Max(0, usual.Width - (WidthOfNoise * error));
        return ((Least + (Youth / usual.Entered)) * LogScale.TicksPerNeper) + (SamplingError * error)
            + (width * (Width + (YoungWidth / Math.Sqrt(usual.Entered)))) + (Scatter * Math.Max(0, usual.Scatter - error));
    }
}
