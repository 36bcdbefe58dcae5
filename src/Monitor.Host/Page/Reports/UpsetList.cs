using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Tuning;

namespace Monitor.Host.Page.Reports;

/// <summary>A replay's upsets by date: those of the monitor's groups, or those that a suggested group would have had.</summary>
internal static class UpsetList
{
    private const int MostListed = 100;

    public static Html Of(ReplaySummary summary)
    {
        var tally = summary.GroupAdvice?.Tally ?? summary.Upsets;
        if (tally.Count == 0)
        {
            return Html.None;
        }

        var advice = summary.GroupAdvice is { } suggested
            ? Html.Of($"""
                <div class="card">{Parts.Note($"Paste this at the end of the monitor, and the {Parts.Count(summary.Pages, "incident")} would have been {Parts.Count(summary.Pages - tally.Saved, "page")}. "
                    + "A group of all series is a start; groups by unit or market tell more.")}
                <pre class="paste"><code>{"    " + suggested.Yaml}</code></pre></div>
                """)
            : Html.None;
        var listed = tally.Upsets.OrderByDescending(upset => upset.Series).Take(MostListed).OrderBy(upset => upset.Latest.Change.OpenedTime);
        return Html.Of($"""
            <h2 id="upsets">{(summary.GroupAdvice is null ? Parts.Count(tally.Count, "upset") : $"{Parts.Count(tally.Count, "upset")} with a suggested group")}</h2>
            {advice}
            {Parts.Table(
                listed,
                new("Paged", upset => Parts.When(upset.Latest.Change.OpenedTime, 0), "leading"),
                new("Group", upset => upset.Latest.Series, "wide"),
                new("Series", upset => Parts.Count(upset.Series, "series"), "trailing unbroken"),
                new("First to move", upset => Html.Of($"""<span class="name">{upset.First?.Series ?? "several at once"}</span><small>from {Parts.Place(upset.Latest.Change.ChangeTime, 0)}</small>"""), "wide"),
                new("Largest", upset => upset.Largest is { } largest ? Html.Of($"""<span class="name">{largest.Series}</span><small>{ChangeText.Size(largest)}</small>""") : Html.None, "line"),
                new("Ended", upset => upset.Latest.Change.Reason is null ? Html.Of($"still open") : Parts.When(upset.Latest.Change.DetectedTime, 0), "wide"))}
            {(tally.Count > MostListed ? Parts.Note($"These are the {MostListed} with the most series.") : Html.None)}
            """);
    }
}
