using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Tuning;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Replay;

/// <summary>The lines with which a replay ends.</summary>
internal static class SummaryText
{
    private const int MostNamed = 5;

    /// <param name="match">How the snapshot fits the file.</param>
    /// <param name="skipped">The readings that it already held.</param>
    /// <param name="openAtStart">The series that it held in an incident.</param>
    public static IEnumerable<string> OfSnapshot(SnapshotMatch match, long skipped, int openAtStart)
    {
        yield return match.Mismatch is { } mismatch
            ? $"no series has started from the snapshot: {mismatch}."
            : $"met {Parts.Number(match.Met)} of the snapshot's {Parts.Count(match.Held, "series")}, and skipped {Parts.Count(skipped, "reading")} that it already held.";
        if (openAtStart > 0)
        {
            yield return $"the snapshot ends with {Parts.Count(openAtStart, "series")} in an incident, for which the daemon would page. A replay counts only what its own readings raise.";
        }
    }

    /// <param name="summary">What the replay gave.</param>
    /// <param name="series">What was replayed: a name, or a count of series.</param>
    public static IEnumerable<string> Lines(ReplaySummary summary, string series)
    {
        yield return $"{Parts.Count(summary.Pages, "incident")} in {Parts.Count(summary.Readings, "value")} of {series}.";
        if (summary is { Pages: > 0, Duration: { } duration })
        {
            yield return $"{Parts.Rate(summary.PagesAWeek)} pages a week over {Parts.Length(duration)}, against a budget of {Parts.Rate(summary.AllowedAWeek)} false ones; "
                + $"{Parts.Share(summary.ShareInIncident)} of the time in an incident.";
        }

        if (summary.Upsets is { Count: > 0 } upsets)
        {
            var largest = upsets.Upsets.OrderByDescending(upset => upset.Series).Take(MostNamed).OrderBy(upset => upset.Latest.Change.OpenedTime)
                .Select(upset => $"{Parts.Place(upset.Latest.Change.OpenedTime, 0)} ({Parts.Count(upset.Series, "series")})");
            yield return $"{Parts.Number(upsets.Members)} of the incidents are in {Parts.Count(upsets.Count, "upset")}, which leaves {Parts.Count(summary.Pages - upsets.Saved, "page")} for on-call.";
            yield return $"{(upsets.Count > MostNamed ? "the largest upsets" : "upsets")}: {string.Join(", ", largest)}.";
        }

        if (summary.GroupAdvice is { } advice)
        {
            yield return $"series paged together in {Parts.Count(advice.Tally.Count, "upset")}. "
                + $"This setting of the monitor would leave {Parts.Count(summary.Pages - advice.Tally.Saved, "page")}: {advice.Yaml}";
        }

        if (summary is { Pages: > 0, Ranking.Count: > 1 })
        {
            var worst = summary.Ranking.Take(Math.Min(MostNamed, summary.SeriesThatPaged)).Select(score => $"'{Spelling.Printable(score.Name)}' {Parts.Number(score.Pages)}");
            yield return $"most pages: {string.Join(", ", worst)}.";
        }
    }
}
