using Monitor.Detectors.Streaming.Numerics;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// How far a reading must pass the usual range to be news, in logs of a standard deviation. The weights were fitted to real plants
/// and simulated habits together; docs/detection-method.md says how.
/// </summary>
/// <param name="Least">What any change must pass it by.</param>
/// <param name="Noise">The weight of the window's sampling error.</param>
/// <param name="Youth">What is added after one stretch, and falls with their number.</param>
/// <param name="Width">The weight of the range's width, since a series that has gone far will go further.</param>
/// <param name="YoungWidth">What that weight gains after one stretch, which falls with the root of their number.</param>
/// <param name="Scatter">The weight of the readings' scatter, for views that count only where they are steady.</param>
internal sealed record Margin(double Least, double Noise, double Youth, double Width = 0, double YoungWidth = 0, double Scatter = 0)
{
    // In sampling errors: the width and the scatter of steady noise.
    private const double WidthOfNoise = 2.5;
    private const double ScatterOfNoise = 1;

    public static Margin OfRise { get; } = new(0.035, 1.2, 13, Width: 0.14);

    public static Margin OfContext { get; } = new(0.02, 1.2, 13, Width: 0.16, Scatter: 1.4);

    /// <summary>A swing has few independent values in its window.</summary>
    public static Margin OfSwing { get; } = new(0, 6, 1.25, Width: 0.7, YoungWidth: 3.3);

    public static Margin OfFall { get; } = new(0.05, 1.2, 20, Scatter: 4.4);

    public static Margin OfCreep { get; } = new(0.14, 1.2, 0, Scatter: 6);

    /// <summary>In ticks, for a window of so many values.</summary>
    public double Over(in UsualRange usual, int length)
    {
        var error = LogScale.TicksPerNeper / Math.Sqrt(length);
        var width = Math.Max(0, usual.Width - (WidthOfNoise * error));
        return ((Least + (Youth / usual.Entered)) * LogScale.TicksPerNeper) + (Noise * error)
            + (width * (Width + (YoungWidth / Math.Sqrt(usual.Entered)))) + (Scatter * Math.Max(0, usual.Scatter - (ScatterOfNoise * error)));
    }
}
