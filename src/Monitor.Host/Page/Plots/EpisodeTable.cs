using Monitor.Host.Page.Markup;

namespace Monitor.Host.Page.Plots;

/// <summary>The figures behind the marks in a series' plots.</summary>
internal static class EpisodeTable
{
    public static Html Of(IEnumerable<Episode> episodes) => Parts.Table(
        episodes,
        new("Change", episode => ChangeText.Badge(episode.Latest), "leading"),
        new("Began", episode => Parts.When(episode.Latest.ChangeTime, episode.Start), "trailing"),
        new("Found", episode => Html.Of($"{Parts.When(episode.Latest.OpenedTime, episode.Alarm)}<small>after {episode.Delay}</small>"), "line quiet found"),
        new("Size", episode => Html.Of($"{ChangeText.Levels(episode.Latest)}<small>{episode.Latest.Explanation ?? ChangeText.Interval(episode.Latest)}</small>"), "line"),
        new("Outcome", episode => Html.Of($"{Outcome(episode)}{Growth(episode)}"), "line quiet"));

    private static Html Growth(Episode episode) => episode.Updates is [.., var last]
        ? Html.Of($"<small>grew {(episode.Updates.Count > 1 ? $"{episode.Updates.Count} times, last " : "")}on {Parts.When(last.DetectedTime, last.DetectedIndex)}</small>")
        : Html.None;

    private static string Outcome(Episode episode) => episode switch
    {
        { IsOpen: true } => "still open",
        { IsNotice: true } => "a notice",
        _ => $"{ChangeText.Outcome(episode.Latest.Reason)} after {episode.Length}",
    };
}
