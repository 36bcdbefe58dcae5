using System.Globalization;
using Monitor.Detectors.Streaming;

namespace Monitor.Sinks.Events;

/// <summary>The one sentence that says what happened.</summary>
internal static class EventSummary
{
    public static string Of(string series, ChangeEvent change) =>
        change.Status == EventStatus.Resolved ? $"{series}: {Ending(change)}." : $"{series}: {Onset(change)}.";

    /// <summary>A wandering level can swamp the plain standard deviations, which would then deny the change.</summary>
    public static bool ShowsInPlainDeviations(ChangeEvent change) =>
        change is { SdBefore: > 0 and var before, SdAfter: { } after, Ratio: { } ratio } && Math.Pow(after / before, 4) is var shown && (ratio > 1 ? shown >= ratio : shown <= ratio);

    private static string Onset(ChangeEvent change)
    {
        string verb = (change.Direction == ChangeDirection.Down ? "fell" : "rose") + (change.Status == EventStatus.Updated ? " further" : "");
        string since = Start(change);
        return change.Kind switch
        {
            ChangeKind.Variance when change.Explanation is { } why => $"variance {verb} since {since}: {why}{StandardDeviations(change)}",
            ChangeKind.Variance => $"variance {verb}{Size(change)} since {since}{StandardDeviations(change)}",
            ChangeKind.Kurtosis when change.Explanation is { } why => $"kurtosis {verb} since {since}: {why}",
            ChangeKind.Kurtosis =>
                $"kurtosis {verb}{FromTo(change.Before, change.After)} since {since}, so extreme values are "
                + (change.Direction == ChangeDirection.Down ? "rarer" : "more common"),
            ChangeKind.Level when change.Explanation is { } why => $"the level {verb} at {since}: {why}",
            ChangeKind.Level => $"the level {verb}{Step(change)} at {since}",
            ChangeKind.Group => $"an upset began at {since}. {change.Explanation}",
            ChangeKind.Limit => $"at {since}, {change.Explanation}",
            ChangeKind.Silent => $"no value has come since {since}",
            _ => $"the value has not moved since {since}, so its source may be stuck",
        };
    }

    private static string Ending(ChangeEvent change)
    {
        if (change.Kind == ChangeKind.Group)
        {
            return $"the upset that began at {Start(change)} is over, since all its {change.DetectedIndex} incidents have ended";
        }

        string what = change.Kind switch
        {
            ChangeKind.Flatline => "flatline",
            ChangeKind.Silent => "silence",
            ChangeKind.Limit => $"breach of the {(change.Direction == ChangeDirection.Down ? "low" : "high")} limit",
            _ => $"{(change.Direction == ChangeDirection.Down ? "fall" : "rise")} in {Spelling.Of(change.Kind)}",
        };
        string incident = $"the {what}{(change.Explanation is null ? Size(change) : "")} that began at {Start(change)}";
        return change.Reason switch
        {
            ResolveReason.Returned => $"back to normal; {incident} " + (change.Length is > 0 and var length ? $"lasted {length} values" : "is over"),
            ResolveReason.Accepted => $"{incident} is the new normal",
            ResolveReason.Superseded => $"{incident} has given way to worse or other trouble",
            ResolveReason.Excluded => $"{incident} no longer pages, because of the paging rules or a mute",
            _ => $"the series was forgotten or reset, which closes {incident}",
        };
    }

    private static string Start(ChangeEvent change) => change.ChangeTime is { } time ? Spelling.Moment(time) : $"value {change.ChangeIndex}";

    private static string Size(ChangeEvent change) =>
        change is { Kind: ChangeKind.Variance, Ratio: { } ratio } ? $" to {Spelling.Figure(ratio)} times its baseline" : "";

    /// <summary>The plain ones where they tell the story, or else the noise's, named as such.</summary>
    private static string StandardDeviations(ChangeEvent change)
    {
        if (ShowsInPlainDeviations(change) && change is { SdBefore: { } before, SdAfter: { } after })
        {
            return $" (standard deviation{FromTo(before, after)})";
        }

        return change is { Before: >= 0, After: >= 0, Explanation: null }
            ? $" (standard deviation of the noise{FromTo(Math.Sqrt(change.Before.Value), Math.Sqrt(change.After.Value))})"
            : "";
    }

    private static string FromTo(double? before, double? after) =>
        before is { } from && after is { } to ? $" from {Spelling.Figure(from)} to {Spelling.Figure(to)}" : "";

    // Three digits of each level could hide a small step on a large offset.
    private static string Step(ChangeEvent change) => change is { Before: { } before, After: { } after } && double.IsFinite(after - before)
        ? $" by {Spelling.Figure(Math.Abs(after - before))} to {after.ToString("g6", CultureInfo.InvariantCulture)}"
        : "";
}
