using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Page.Tuning;

/// <param name="Settings">Keys of an override, in YAML's flow style.</param>
/// <param name="Effect">What it does and gives up, in about 30 characters.</param>
internal sealed record Candidate(string Settings, string Effect);

/// <summary>A series that pages much, as the first replay saw it.</summary>
/// <param name="Score">Its counts and times.</param>
/// <param name="Detection">Its present settings.</param>
/// <param name="Incidents">The latest event of each of its incidents, as far as they were kept.</param>
/// <param name="Largest">The most marked change of spread and the longest incident of each other kind, which an override must not hide.</param>
internal sealed record NoisySeries(SeriesScore Score, DetectionSettings Detection, IReadOnlyList<ChangeEvent> Incidents, IReadOnlyList<ChangeEvent> Largest);

/// <summary>The overrides that are tried on a series that pages much.</summary>
internal static class Candidates
{
    // Fewer leave a season nothing to learn from.
    private const int FewestCycles = 8;
    private const int FewestValuesInCycle = 12;

    // A wait delays every page, also that of real trouble. The count is for a series without times.
    private const int MostValuesOfWait = 100;
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    /// <summary>Those that give up least come first. Each is null for a series that it does not suit.</summary>
    public static IReadOnlyList<Func<NoisySeries, Candidate?>> All { get; } =
    [
        series => Season(series, "1d", TimeSpan.FromDays(1), "Learns a daily cycle."),
        series => Season(series, "1w", TimeSpan.FromDays(7), "Learns a weekly cycle."),
        series => series.Detection.Transform == Transform.None ? new("transform: diff", "Watches steps, not the level.") : null,
        series => Without(series, ChangeKind.Kurtosis, "Kurtosis no longer pages."),
        series => PagesForFalls(series) ? new("page_for: { directions: [up] }", "A fall no longer pages.") : null,
        series => series.Detection.Paging.MinRatio < 4 ? new("page_for: { min_ratio: 4 }", "Only a fourfold change pages.") : null,
        Lasting,
        series => series.Detection.Paging.MinRatio < 10 ? new("page_for: { min_ratio: 10 }", "Only a tenfold change pages.") : null,
        series => PagesForFalls(series) && series.Detection.Paging.MinRatio < 4 ? new("page_for: { directions: [up], min_ratio: 4 }", "Only a fourfold rise pages.") : null,
        series => PagesForFalls(series) && series.Detection.Paging.MinRatio < 10 ? new("page_for: { directions: [up], min_ratio: 10 }", "Only a tenfold rise pages.") : null,
        MinSd,
    ];

    private static bool PagesForFalls(NoisySeries series) =>
        series.Detection.Paging.Directions.Contains(ChangeDirection.Up) && series.Incidents.Any(incident => incident.Direction == ChangeDirection.Down);

    /// <summary>A little above the spread of its middling incident.</summary>
    private static Candidate? MinSd(NoisySeries series) =>
        AboveMedian(series.Incidents.Where(incident => incident.Kind is ChangeKind.Variance or ChangeKind.Kurtosis).Select(incident => Math.Max(incident.SdBefore ?? 0, incident.SdAfter ?? 0)))
            is { } least && !(series.Detection.Paging.MinSd >= least)
            ? new(string.Create(CultureInfo.InvariantCulture, $"page_for: {{ min_sd: {least} }}"), $"Only σ ≥ {Spelling.Figure(least)} pages.")
            : null;

    /// <summary>A little longer than its middling incident, of those that passed by themselves.</summary>
    private static Candidate? Lasting(NoisySeries series)
    {
        if (series.Detection.Paging.Lasting is not null || AboveMedian(series.Incidents.Select(incident => (double)(incident.Length ?? 0))) is not { } values)
        {
            return null;
        }

        var wait = (series.Score.LastTime - series.Score.FirstTime) * Math.Min(1, values / Math.Max(1, series.Score.Values));
        if (wait is null ? values > MostValuesOfWait : wait > LongestWait)
        {
            return null;
        }

        string delay = wait is { } time ? $"about {Parts.Length(time)}" : Parts.Count((long)values, "value");
        return new($"page_for: {{ lasting: {(long)values} }}", $"Every page waits {delay}.");
    }

    /// <summary>Half as much again as the median of the positive figures, to two digits.</summary>
    private static double? AboveMedian(IEnumerable<double> figures) => figures.Where(figure => figure is > 0 and < 1e300).Order().ToList() is [_, ..] sorted
        ? double.Parse((1.5 * sorted[(sorted.Count - 1) / 2]).ToString("g2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
        : null;

    private static Candidate? Season(NoisySeries series, string written, TimeSpan period, string effect) =>
        series.Detection.Season is null && (series.Score.LastTime - series.Score.FirstTime) / period is >= FewestCycles and var cycles && series.Score.Values / cycles >= FewestValuesInCycle
            ? new($"season: {written}", effect)
            : null;

    private static Candidate? Without(NoisySeries series, ChangeKind kind, string effect) =>
        series.Incidents.Any(incident => incident.Kind == kind) && series.Detection.Paging.Kinds.Except([kind]).ToList() is { Count: > 0 } others
            ? new($"page_for: {{ kinds: [{string.Join(", ", others.Select(Spelling.Of))}] }}", effect)
            : null;
}
