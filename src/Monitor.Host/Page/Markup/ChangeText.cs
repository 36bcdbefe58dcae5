using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Markup;

/// <summary>What changed, when and by how much, in a few words each.</summary>
internal static class ChangeText
{
    /// <summary>The long memory's ratio is to the edge of the usual, not to a baseline, so its explanation gives the size.</summary>
    public static string Headline(ChangeEvent change) => change.Kind switch
    {
        ChangeKind.Group => "Upset",
        _ when change.Explanation is not null => Name(change),
        ChangeKind.Variance when change.Ratio is not null => $"{Name(change)} to {Parts.Times(change.Ratio)}",
        ChangeKind.Kurtosis when change.After is not null => $"{Name(change)} to {Parts.Figure(change.After)}",
        _ => Name(change),
    };

    public static string Name(ChangeEvent change) => change switch
    {
        { Direction: null } => $"{change.Kind}",
        { Kind: ChangeKind.Limit } => change.Direction == ChangeDirection.Down ? "Below its limit" : "Above its limit",
        _ => $"{change.Kind} {(change.Direction == ChangeDirection.Down ? "fell" : "rose")}",
    };

    /// <summary>The CSS class that colours this kind of change wherever it appears.</summary>
    public static Tone ToneOf(ChangeEvent change) => change.Kind switch
    {
        ChangeKind.Variance => change.Direction == ChangeDirection.Down ? Tone.Down : Tone.Up,
        ChangeKind.Kurtosis => Tone.Tails,
        ChangeKind.Flatline => Tone.Stuck,
        ChangeKind.Level => Tone.Level,
        ChangeKind.Limit => Tone.Limit,
        ChangeKind.Group => Tone.Upset,
        _ => Tone.Silent,
    };

    public static string NameOf(Tone tone) => tone switch
    {
        Tone.Up => "variance up",
        Tone.Down => "variance down",
        Tone.Tails => "kurtosis changed",
        Tone.Stuck => "flatline",
        Tone.Level => "level moved",
        Tone.Limit => "outside limits",
        Tone.Silent => "silent",
        _ => "other change",
    };

    public static Html Badge(ChangeEvent change) => Parts.Badge(Spelling.Of(ToneOf(change)), Headline(change));

    public static string Levels(ChangeEvent change) => change switch
    {
        { Kind: ChangeKind.Variance } when EventSummary.ShowsInPlainDeviations(change) => $"σ {Parts.Figure(change.SdBefore)} → {Parts.Figure(change.SdAfter)}",
        { Detector: DetectorKinds.Jump } => $"σ {Parts.Figure(change.SdBefore)} before it",
        { Kind: ChangeKind.Variance, Before: { } before, After: { } after } => $"noise σ {Parts.Figure(Math.Sqrt(before))} → {Parts.Figure(Math.Sqrt(after))}",
        { Kind: ChangeKind.Kurtosis, Before: { } before, After: { } after } => $"kurtosis {Parts.Figure(before)} → {Parts.Figure(after)}",
        { Kind: ChangeKind.Level, Before: { } before, After: { } after } => $"by {Parts.Figure(Math.Abs(after - before))} to {after.ToString("g6", CultureInfo.InvariantCulture)}",
        { Kind: ChangeKind.Limit, Before: { } limit, After: { } value } => $"{Parts.Figure(Math.Abs(value - limit))} beyond it",
        { Kind: ChangeKind.Flatline } => "no movement",
        { Kind: ChangeKind.Silent } => "no values",
        _ => Parts.Unknown,
    };

    /// <summary>A size that can be compared across an upset's members, whichever detector found each.</summary>
    public static string Size(Member member)
    {
        if (member.Size is not { } size)
        {
            return Name(member.Alarm.Change);
        }

        return member.Alarm.Change.Direction == ChangeDirection.Down ? $"Spread 1/{Parts.Figure(size)}" : $"Spread {Parts.Times(size)}";
    }

    public static string? Interval(ChangeEvent change) =>
        change is { Explanation: null, RatioLow: { } low, RatioHigh: { } high } ? $"{Spelling.Of(change.Kind)} {Parts.Times(low)} to {Parts.Times(high)} (95% interval)" : null;

    /// <summary>The one figure to show where there is room for no more.</summary>
    public static string Size(ChangeEvent change) =>
        change.Kind == ChangeKind.Group ? Parts.Count(change.DetectedIndex, "incident") : change.Explanation ?? Levels(change);

    public static string Meaning(ChangeEvent change) => (change.Kind, change.Direction) switch
    {
        _ when change.Explanation is [var first, .. var rest] => $"{char.ToUpperInvariant(first)}{rest}.",
        (ChangeKind.Variance, ChangeDirection.Down) => "The values scatter less than before.",
        (ChangeKind.Variance, _) => "The values scatter more than before.",
        (ChangeKind.Kurtosis, ChangeDirection.Down) => "Extreme values have become rarer.",
        (ChangeKind.Kurtosis, _) => "Extreme values have become more common.",
        (ChangeKind.Flatline, _) => "The value has stopped moving, so its source may be stuck.",
        (ChangeKind.Level, _) => "The mean has moved.",
        _ => "The series has stopped reporting.",
    };

    public static string Outcome(ResolveReason? reason) => reason switch
    {
        ResolveReason.Returned => "back to normal",
        ResolveReason.Accepted => "the new normal",
        ResolveReason.Superseded => "replaced by a new page",
        ResolveReason.Expired => "forgotten or reset",
        ResolveReason.Excluded => "muted or ruled out",
        _ => "over",
    };
}

internal enum Tone
{
    Plain,
    Up,
    Down,
    Tails,
    Stuck,
    Level,
    Limit,
    Silent,
    Upset,
}
