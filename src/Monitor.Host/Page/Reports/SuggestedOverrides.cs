using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Tuning;

namespace Monitor.Host.Page.Reports;

/// <summary>Shows what the trials of overrides found.</summary>
internal static class SuggestedOverrides
{
    /// <summary>One for each of the worst series, to paste.</summary>
    public static Html Best(ReplaySummary summary, IReadOnlyList<IEnumerable<Trial>> bySeries, bool hasOverrides)
    {
        List<Trial> best = [.. bySeries.Select(OverrideTrials.Best).OfType<Trial>()];
        string verdict = best.Count == 0
            ? "None of those that were tried saves a page and keeps the series' largest incident."
            : $"These would have saved {Parts.Number(best.Sum(trial => trial.Saved))} of the {Parts.Count(summary.Pages, "page")}, and each series still pages during its largest change and its longest flatline. "
                + (hasOverrides
                    ? "Paste them directly below the monitor's line 'overrides:', since the first entry that matches counts."
                    : "Paste them at the end of the monitor.");
        return bySeries.Count == 0 ? Html.None : Html.Of($"""
            <div class="card">
            <div class="heading"><h2>Overrides to paste</h2></div>
            {Parts.Note(verdict)}
            {(best.Count == 0 ? Html.None : Html.Of($"""<pre class="paste"><code>{OverrideYaml.Lines(best, withKey: !hasOverrides).Select(line => Html.Of($"{line}\n"))}</code></pre>"""))}
            {Parts.Note("A page that is saved may have been real trouble. Open a series for its plots and for all that was tried.")}
            </div>
            """);
    }

    /// <summary>All that were tried on one series.</summary>
    public static Html All(IReadOnlyList<Trial> trials)
    {
        var best = OverrideTrials.Best(trials);
        return trials.Count == 0 ? Html.None : Html.Of($"""
            <h3>Overrides that were tried</h3>
            {Parts.Table(
                trials.OrderByDescending(trial => trial.Saved),
                new("Override", trial => Html.Of($"<code>{trial.Candidate.Settings}</code> {(trial == best ? Parts.Badge("calm", "suggested") : Html.None)}"), "leading"),
                new("Pages", trial => trial.Saved < 0 ? $"adds {Parts.Number(-trial.Saved)}" : $"saves {Parts.Number(trial.Saved)} of {Parts.Number(trial.Series.Score.Pages)}", "trailing"),
                new("Effect", trial => Html.Of($"{trial.Candidate.Effect} {(trial.KeepsLargest ? Html.None : Parts.Badge("up", "misses the largest incident"))}"), "line quiet"))}
            """);
    }
}
