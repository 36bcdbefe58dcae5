using System.Globalization;
using Monitor.Detectors.Streaming;

namespace Monitor.Sinks.Events;

/// <summary>The one sentence that says what happened.</summary>
internal static class EventSummary
{
    public static string Of(string series, ChangeEvent change) =>
        change.Status == EventStatus.Resolved ? $"{series}: {Ending(change)}." : $"{series}: {Onset(change)}.";

    private static string Onset(ChangeEvent change)
    {
        string verb = (change.Direction == ChangeDirection.Down ? "fell" : "rose") + (change.Status == EventStatus.Updated ? " further" : "");
        string since = Start(change);
        return change.Kind switch
        {
            ChangeKind.Variance => $"variance {verb}{Size(change)} since {since}{StandardDeviations(change)}",
            ChangeKind.Kurtosis =>
                $"kurtosis {verb}{FromTo(change.Before, change.After)} since {since}, so extreme values are "
                + (change.Direction == ChangeDirection.Down ? "rarer" : "more common"),
            ChangeKind.Level => $"the level {verb}{Step(change)} at {since}",
            _ => $"the value has not moved since {since}, so its source may be stuck",
        };
    }

    private static string Ending(ChangeEvent change)
    {
        string kind = Spelling.Of(change.Kind);
        string what = change.Kind == ChangeKind.Flatline ? kind : $"{(change.Direction == ChangeDirection.Down ? "fall" : "rise")} in {kind}";
        string incident = $"the {what}{Size(change)} that began at {Start(change)}";
        return change.Reason switch
        {
            ResolveReason.Returned => $"back to normal; {incident} " + (change.Length is { } length ? $"lasted {length} values" : "is over"),
            ResolveReason.Accepted => $"{incident} has lasted and is the new normal",
            ResolveReason.Superseded => $"{incident} has given way to another change",
            _ => $"the series is no longer watched, which closes {incident}",
        };
    }

    private static string Start(ChangeEvent change) => change.ChangeTime is { } time ? Spelling.Moment(time) : $"value {change.ChangeIndex}";

    private static string Size(ChangeEvent change) =>
        change is { Kind: ChangeKind.Variance, Ratio: { } ratio } ? $" to {Spelling.Figure(ratio)} times its baseline" : "";

    private static string StandardDeviations(ChangeEvent change) => change is { Before: >= 0, After: >= 0 }
        ? $" (standard deviation{FromTo(Math.Sqrt(change.Before.Value), Math.Sqrt(change.After.Value))})"
        : "";

    private static string FromTo(double? before, double? after) =>
        before is { } from && after is { } to ? $" from {Spelling.Figure(from)} to {Spelling.Figure(to)}" : "";

    // Three digits of each level could hide a small step on a large offset.
    private static string Step(ChangeEvent change) => change is { Before: { } before, After: { } after } && double.IsFinite(after - before)
        ? $" by {Spelling.Figure(Math.Abs(after - before))} to {after.ToString("g6", CultureInfo.InvariantCulture)}"
        : "";
}
