using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Markup;

/// <summary>What changed, when and by how much, in a few words each.</summary>
internal static class ChangeText
{
    public static string Headline(ChangeEvent change) => change.Kind switch
    {
        ChangeKind.Variance when change.Ratio is not null => $"{Name(change)} to {Parts.Times(change.Ratio)}",
        ChangeKind.Kurtosis when change.After is not null => $"{Name(change)} to {Parts.Figure(change.After)}",
        _ => Name(change),
    };

    public static string Name(ChangeEvent change) =>
        change.Direction is null ? $"{change.Kind}" : $"{change.Kind} {(change.Direction == ChangeDirection.Down ? "fell" : "rose")}";

    /// <summary>The CSS class that colours this kind of change wherever it appears.</summary>
    public static Tone ToneOf(ChangeEvent change) => change.Kind switch
    {
        ChangeKind.Variance => change.Direction == ChangeDirection.Down ? Tone.Down : Tone.Up,
        ChangeKind.Kurtosis => Tone.Tails,
        ChangeKind.Flatline => Tone.Stuck,
        _ => Tone.Plain,
    };

    public static string NameOf(Tone tone) => tone switch
    {
        Tone.Up => "variance up",
        Tone.Down => "variance down",
        Tone.Tails => "kurtosis changed",
        Tone.Stuck => "flatline",
        _ => "other change",
    };

    public static Html Badge(ChangeEvent change) => Parts.Badge(Spelling.Of(ToneOf(change)), Headline(change));

    public static string Levels(ChangeEvent change) => change switch
    {
        { Kind: ChangeKind.Variance, Before: { } before, After: { } after } => $"σ {Parts.Figure(Math.Sqrt(before))} → {Parts.Figure(Math.Sqrt(after))}",
        { Kind: ChangeKind.Kurtosis, Before: { } before, After: { } after } => $"kurtosis {Parts.Figure(before)} → {Parts.Figure(after)}",
        { Kind: ChangeKind.Level, Before: { } before, After: { } after } => $"by {Parts.Figure(Math.Abs(after - before))}",
        { Kind: ChangeKind.Flatline } => "no movement",
        _ => Parts.Unknown,
    };

    public static string? Interval(ChangeEvent change) =>
        change is { RatioLow: { } low, RatioHigh: { } high } ? $"{Parts.Times(low)} to {Parts.Times(high)}" : null;

    public static string Meaning(ChangeEvent change) => (change.Kind, change.Direction) switch
    {
        (ChangeKind.Variance, ChangeDirection.Down) => "The values scatter less than before.",
        (ChangeKind.Variance, _) => "The values scatter more than before.",
        (ChangeKind.Kurtosis, ChangeDirection.Down) => "Extreme values have become rarer.",
        (ChangeKind.Kurtosis, _) => "Extreme values have become more common.",
        (ChangeKind.Flatline, _) => "The value has stopped moving, so its source may be stuck.",
        (ChangeKind.Level, _) => "The mean has moved.",
        _ => "",
    };

    public static string Outcome(ResolveReason? reason) => reason switch
    {
        ResolveReason.Returned => "back to normal",
        ResolveReason.Accepted => "the new normal",
        ResolveReason.Superseded => "replaced",
        ResolveReason.Expired => "series forgotten",
        _ => Spelling.Of(reason) ?? "over",
    };
}

internal enum Tone
{
    Plain,
    Up,
    Down,
    Tails,
    Stuck,
}
