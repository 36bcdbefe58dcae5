using MathNet.Numerics.Statistics;
using Monitor.Detectors.Streaming;

namespace Monitor.Host.Monitors;

/// <summary>Tells whether a change that was accepted is still there. A return to an earlier normal raises no event, so the latest values are asked.</summary>
internal static class LastingChange
{
    // As many as an event's standard deviation before the change rests on.
    private const int LatestValues = 500;
    private const int LatestLevel = 50;
    private const int LatestSubgroups = 10;

    /// <summary>True where the figures cannot tell. False where the series is muted, or an incident of that kind is open and speaks for itself.</summary>
    public static bool Shows(TrackedSeries series, ChangeEvent change)
    {
        if (series.IsMuted || series.OpenChanges.Any(open => open.Kind == change.Kind))
        {
            return false;
        }

        var history = series.Detector.GetHistory();
        double[] values = [.. history.Values.TakeLast((int)Math.Clamp(history.FirstIndex + history.Values.Count - change.ChangeIndex, 1, LatestValues))];
        return change.Kind switch
        {
            ChangeKind.Silent => series.Silence is { IsOverdue: true, Open: null },
            ChangeKind.Limit => false,
            ChangeKind.Level when series.Subgroups is { Kept: [_, ..] kept } =>
                !IsBack(kept.TakeLast(LatestSubgroups).Average(subgroup => subgroup.Mean), change.Before, change.After, change.Direction),
            ChangeKind.Flatline => values.TakeLast(LatestLevel).Distinct().Count() == 1,
            ChangeKind.Level => !IsBack(values.TakeLast(LatestLevel).Mean(), change.Before, change.After, change.Direction),
            ChangeKind.Kurtosis => !IsBack(values.Kurtosis() + 3, change.Before, change.After, change.Direction),
            _ => !IsBack(Math.Log(values.StandardDeviation()), Math.Log(change.SdBefore ?? double.NaN), Math.Log(change.SdAfter ?? double.NaN), change.Direction),
        };
    }

    private static bool IsBack(double now, double? before, double? after, ChangeDirection? direction) =>
        direction == ChangeDirection.Up ? after > before && now < (before + after) / 2 : after < before && now > (before + after) / 2;
}
