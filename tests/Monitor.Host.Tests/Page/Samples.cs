using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Plots;

namespace Monitor.Host.Tests.Page;

/// <summary>Series and events with known answers.</summary>
internal static class Samples
{
    public const string HtmlName = "<img src=x onerror=\"document.title='run'\">&/?#";

    public static readonly DateTime Start = new(2026, 3, 2, 3, 0, 0, DateTimeKind.Utc);

    /// <summary>Normal values whose standard deviation goes from 1 to 5.</summary>
    public static double[] Step(int before, int after)
    {
        var normal = new Normal(0, 1, new Random(7));
        return [.. Enumerable.Range(0, before + after).Select(i => normal.Sample() * (i < before ? 1 : 5))];
    }

    public static SeriesHistory History(double[] values, long firstIndex = 0) =>
        new(firstIndex, values, [.. Enumerable.Range(0, values.Length).Select(i => Start.AddSeconds(firstIndex + i))]);

    public static ChangeEvent Rise(long index) => new()
    {
        Status = EventStatus.Firing,
        Kind = ChangeKind.Variance,
        Direction = ChangeDirection.Up,
        Detector = DetectorKinds.Sequential,
        ChangeIndex = index,
        ChangeTime = Start.AddSeconds(index),
        OpenedIndex = index + 9,
        OpenedTime = Start.AddSeconds(index + 9),
        DetectedIndex = index + 9,
        DetectedTime = Start.AddSeconds(index + 9),
        Before = 1,
        After = 25,
        Ratio = 25,
        RatioLow = 12,
        RatioHigh = 60,
    };

    public static Picture PictureOf(SeriesHistory history, params ChangeEvent[] events) => Picture.OfEpisodes(Trace.Of(history), Transform.None, Episode.From(events));
}
