using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;

namespace Monitor.StreamingStudy.Simulation;

/// <summary>How a change was reported. Series that paged before it are left out.</summary>
internal sealed class ChangeScore
{
    // An episode counts as resolved when that is said within so many values of its end.
    private const int Promptly = 150;

    public ChangeScore(ChangeCase change, IReadOnlyList<List<ChangeEvent>> runs)
    {
        var fair = runs.Where(events => !events.Any(e => Trial.IsPage(e) && e.DetectedIndex < change.Start)).ToList();
        var found = fair.FindAll(events => events.Any(Trial.IsPage));
        var firsts = found.ConvertAll(events => events.First(Trial.IsPage));
        Early = 1 - ((double)fair.Count / runs.Count);
        Missed = 1 - ((double)found.Count / fair.Count);
        Delay = firsts.Select(page => page.DetectedIndex - change.Start + 1.0).Mean();
        Located = firsts.Select(page => (double)Math.Abs(page.ChangeIndex - change.Start)).Median();
        Pages = found.Select(events => (double)events.Count(Trial.IsPage)).Mean();
        RightCause = Share(firsts, page => page.Kind == change.Kind && page.Direction == change.Direction);
        Covered = change.Ratio is { } ratio && Share(firsts, page => page.RatioLow is not null) > 0.5 ? Share(firsts, page => page.RatioLow <= ratio && ratio <= page.RatioHigh) : null;
        Returned = change.Start + change.Lasts is { } end
            ? Share(found, events => events.Any(e => e.Reason == ResolveReason.Returned && e.DetectedIndex >= end && e.DetectedIndex <= end + Promptly))
            : null;
    }

    /// <summary>The share of series that were left out.</summary>
    public double Early { get; }

    public double Missed { get; }

    /// <summary>The mean number of changed values up to the first page.</summary>
    public double Delay { get; }

    /// <summary>The median error of the estimated start.</summary>
    public double Located { get; }

    public double Pages { get; }

    public double RightCause { get; }

    /// <summary>The share of first pages whose interval holds the true ratio.</summary>
    public double? Covered { get; }

    public double? Returned { get; }

    private static double Share<T>(List<T> items, Func<T, bool> holds) => (double)items.Count(holds) / items.Count;
}
