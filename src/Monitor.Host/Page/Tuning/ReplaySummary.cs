namespace Monitor.Host.Page.Tuning;

/// <summary>What a replay would have meant for on-call.</summary>
internal sealed class ReplaySummary(IReadOnlyList<SeriesScore> series, long readings, PageCounts pageCounts, UpsetTally upsets, GroupTrials? groupTrials)
{
    private const double DaysInWeek = 7;

    /// <summary>Those that page most come first, then those with notices.</summary>
    public IReadOnlyList<SeriesScore> Ranking { get; } =
        [.. series.OrderByDescending(score => (score.Pages, score.ShareInIncident, score.Notices > 0))];

    /// <summary>Those that were used.</summary>
    public long Readings => readings;

    public PageCounts PageCounts => pageCounts;

    public UpsetTally Upsets => upsets;

    /// <summary>For a monitor without groups whose series page together.</summary>
    public GroupAdvice? GroupAdvice => field ??= Duration is { } duration && SeriesThatPaged > 1 ? groupTrials?.Best(Pace, duration) : null;

    public long Pages { get; } = series.Sum(score => score.Pages);

    public int SeriesThatPaged { get; } = series.Count(score => score.Pages > 0);

    public int NeverWarm { get; } = series.Count(score => !score.WasJudged);

    public DateTime? FirstTime { get; } = series.Min(score => score.FirstTime);

    public DateTime? LastTime { get; } = series.Max(score => score.LastTime);

    /// <summary>Null without times.</summary>
    public TimeSpan? Duration => LastTime > FirstTime ? LastTime - FirstTime : null;

    public double? PagesAWeek => Pages * DaysInWeek / Duration?.TotalDays;

    /// <summary>The false alarms that the budgets of all series allow together.</summary>
    public double? AllowedAWeek => series.Sum(score => score.Allowed) * DaysInWeek / Duration?.TotalDays;

    /// <summary>The mean over the series, each weighted by its values.</summary>
    public double ShareInIncident => series.Sum(score => score.ShareInIncident * score.Values) / Math.Max(1, series.Sum(score => score.Values));

    // Of the series with the most values.
    private TimeSpan Pace => series.MaxBy(score => score.Values) is { Values: > 1 } densest ? (densest.LastTime - densest.FirstTime).GetValueOrDefault() / (densest.Values - 1) : TimeSpan.Zero;
}
