using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>What a review of an incident calls for.</summary>
internal enum Verdict
{
    Nothing,
    Notice,

    /// <summary>It may page once it has shown more.</summary>
    Wait,
    Page,
    Update,

    /// <summary>It has grown so much worse that a new incident pages in its place.</summary>
    Escalate,
}

/// <summary>Every decision about what reaches a person.</summary>
internal sealed class PagePolicy(DetectionSettings settings, SeriesRecord record)
{
    /// <summary>The growth that is worth another word.</summary>
    public const double Marked = 2;

    /// <summary>A change must be at least this factor from a normal to count as trouble of its own.</summary>
    public const double Distinct = 1.25;

    // After so many values, a figure is trusted without its margin of error.
    private const int FewestToTrust = 100;

    // The first few values of a change can understate it this many times.
    private const double FirstEstimateError = 4;

    // The onset of one fault is no escalation, and updates are rare.
    private const int FewestBeforeEscalation = 100;
    private const int FewestBetweenUpdates = 64;

    // A change that has not shown for so many values may be over, though that is not certain yet.
    private const int LongestPause = 50;

    // Smaller changes of pace are jitter, and fewer gaps may be a weekend and a holiday.
    private const double LeastChangeOfPace = 1.5;
    private const int FewestGaps = 5;

    private const long ShortestDefaultIncident = TimeSpan.TicksPerDay;
    private const long LongestDefaultIncident = 182 * TimeSpan.TicksPerDay;

    private readonly PagingRule rule = settings.Paging;

    public bool IsMuted { get; set; }

    /// <summary>Whether the rules page for such a change while the series is not muted.</summary>
    public bool Covers(ChangeKind kind, ChangeDirection? direction) => rule.Kinds.Contains(kind) && (direction is not { } way || rule.Directions.Contains(way));

    public bool PagesFor(ChangeKind kind, ChangeDirection? direction) => !IsMuted && Covers(kind, direction);

    /// <summary>Whether an incident has lasted long enough to be the new normal.</summary>
    public bool Accepts(ChangeKind kind, IncidentAge age) =>
        !IsMuted && (!settings.HasDefaultAcceptance ? age.HasReached(settings.AcceptAfter, record)
            : kind != ChangeKind.Flatline && age.TicksUntil(record) switch
            {
                < ShortestDefaultIncident => false,
                >= LongestDefaultIncident => true,
                _ => age.HasReached(settings.AcceptAfter, record),
            });

    /// <summary>Whether a change that has shown from one index up to another has lasted long enough to page.</summary>
    public bool HasLasted(long start, long end) => rule.Lasting switch
    {
        null => true,
        { Duration: { } duration } when record.Clock.Pace > 0 => record.TicksBetween(start, end) >= duration.Ticks,
        { } lasting => end - start >= (lasting.Count ?? 0),
    };

    /// <summary>Whether the rules still allow an incident that has paged.</summary>
    public bool Allows(ChangeEvent open, double factor) =>
        PagesFor(open.Kind, open.Direction) && HasLasted(open.ChangeIndex, record.Count)
        && (open.Kind is not (ChangeKind.Variance or ChangeKind.Kurtosis) || (factor >= rule.MinRatio && !(Math.Max(open.SdBefore ?? 0, open.SdAfter ?? double.MaxValue) < rule.MinSd)));

    /// <param name="incident">The incident.</param>
    /// <param name="now">Its present size.</param>
    /// <param name="hasJumped">Whether the series has just moved further its way.</param>
    /// <param name="familiar">The factor up to which it is a return to an earlier normal.</param>
    public Verdict Judge(Incident incident, in Estimate now, bool hasJumped, double familiar)
    {
        if (incident.IsPaging)
        {
            return JudgeGrowth(incident, now, hasJumped);
        }

        if (!IsMuted && ChangeOfPace(incident, now) is >= LeastChangeOfPace and var pace && now.Least < pace * Distinct)
        {
            return now.Count < FewestToTrust ? Verdict.Wait : Verdict.Nothing;
        }

        if (IsMuted || (familiar > 1 && now.Least < familiar * Distinct))
        {
            return Verdict.Nothing;
        }

        var (deviation, leastDeviation) = LargerDeviation(incident, now);
        if (!PagesFor(incident.Kind, incident.Direction) || now.Factor < rule.MinRatio || deviation < rule.MinSd)
        {
            return !incident.IsNoticed && now.Factor >= 1 ? Verdict.Notice : Verdict.Nothing;
        }

        var isSure = now.Count >= FewestToTrust || ((rule.MinRatio == 1 || now.Least >= rule.MinRatio) && !(leastDeviation < rule.MinSd));
        var isStillOn = incident.Age.ValuesUntil(record) == 0 || (now.Least > 1 && record.Count - incident.End <= Math.Max(LongestPause, (record.Count - incident.Latest.ChangeIndex) / 4));
        return isSure && isStillOn && HasLasted(incident.Latest.ChangeIndex, incident.End) ? Verdict.Page : Verdict.Wait;
    }

    /// <summary>Whether what the memory has found is other or worse trouble than the open incident, which the rank detectors may be following.</summary>
    public static bool NoveltySupersedes(Incident incident, in Novelty found, bool isSteady) =>
        !(incident is RegimeIncident && isSteady && incident.Direction == found.Direction) && !(found.Kind == ChangeKind.Kurtosis && incident.Kind == ChangeKind.Kurtosis);

    /// <summary>Whether the tails are the true cause of an incident of variance, which they are once the variance shows no clear change.</summary>
    /// <param name="incident">The incident.</param>
    /// <param name="now">The present regime beside the old one.</param>
    /// <param name="isFound">Whether the detectors have just found a change of kurtosis.</param>
    public bool KurtosisSupersedes(Incident incident, Comparison now, bool isFound)
    {
        var direction = now.Direction(ChangeKind.Kurtosis);
        var mayBeBurst = incident.Direction == ChangeDirection.Up && now.After.Count < 2 * FewestToTrust;
        var factor = isFound ? now.Factor(ChangeKind.Kurtosis, direction) : direction == ChangeDirection.Up && !mayBeBurst ? now.LeastGrowthOfKurtosis : 0;
        return incident.Kind == ChangeKind.Variance && now.LeastFactor(ChangeKind.Variance, incident.Direction) < 1 && factor >= Distinct && Covers(ChangeKind.Kurtosis, direction);
    }

    /// <summary>Whether the variance, which may have just jumped, is other trouble than the incident's.</summary>
    public bool VarianceSupersedes(Incident incident, Comparison now, SpreadChange? jump, in Relapses relapses)
    {
        var direction = now.Direction(ChangeKind.Variance);

        // Heavier tails raise the variance too, which is no second change while they last.
        var isOther = incident.Kind == ChangeKind.Variance
            ? direction != incident.Direction
            : Covers(ChangeKind.Variance, direction) && (jump?.Kind == ChangeKind.Variance || now.Factor(incident.Kind, incident.Direction) < Distinct);
        var isSwing = direction == ChangeDirection.Down && incident.IsPaging && relapses.HasSeenFall(now.Factor(ChangeKind.Variance, direction));
        return isOther && !isSwing && IsBeyondBaseline(now, direction, jump);
    }

    /// <summary>A jump whose greater part lies beyond the old baseline is no return to it, however few its values are.</summary>
    private static bool IsBeyondBaseline(Comparison now, ChangeDirection direction, SpreadChange? jump) =>
        now.LeastFactor(ChangeKind.Variance, direction) >= Distinct
        || (jump is { Kind: ChangeKind.Variance } && jump.Direction == direction
            && now.Factor(jump.Kind, direction) >= Math.Max(Marked, Math.Sqrt(jump.Comparison.Factor(jump.Kind, direction))));

    private Verdict JudgeGrowth(Incident incident, in Estimate now, bool hasJumped)
    {
        // An estimate that settled in a lull of the trouble must not make its return an escalation.
        var settled = incident.SettledFactor > 0 ? Math.Max(incident.SettledFactor, incident.SaidFactor / Marked) : FirstEstimateError * incident.SaidFactor;
        var isWorse = incident is RegimeIncident { Kind: ChangeKind.Variance } && record.LatestIndex - incident.Latest.OpenedIndex >= FewestBeforeEscalation && now.Factor >= Marked * settled;
        if (isWorse && now.Factor >= LongMemory.MuchWorse * settled && now.Least >= Marked * settled)
        {
            return Verdict.Escalate;
        }

        var mayEscalate = isWorse && now.Count < FewestToTrust / 2;
        var hasGrown = (hasJumped ? now.Factor : now.Least) >= Marked * incident.SaidFactor;
        var pause = Math.Max(FewestBetweenUpdates, 2 * (incident.Latest.DetectedIndex - incident.Latest.OpenedIndex));
        return hasGrown && record.LatestIndex - incident.Latest.DetectedIndex >= pause && !mayEscalate ? Verdict.Update : mayEscalate ? Verdict.Wait : Verdict.Nothing;
    }

    /// <summary>Readings that come so many times slower can have as many times the variance with nothing wrong, and a rate as many times less.</summary>
    private double ChangeOfPace(Incident incident, in Estimate now)
    {
        if (settings.Transform == Transform.None && incident is RegimeIncident { Frozen.Predicts: false })
        {
            // Independent readings have the same spread at any pace.
            return 1;
        }

        var gap = incident.GapBefore > 0 ? PlainFigures.MedianGap(record, Math.Min(now.Since, record.Count - FewestGaps), record.Count) : 0;
        var slower = gap > 0 ? gap / incident.GapBefore : 1;
        return incident.Kind == ChangeKind.Kurtosis ? Math.Max(slower, 1 / slower) : incident.Direction == ChangeDirection.Up != (settings.Transform == Transform.Rate) ? slower : 1 / slower;
    }

    private (double Estimate, double Least) LargerDeviation(Incident incident, in Estimate now)
    {
        if (rule.MinSd is null)
        {
            return default;
        }

        var (before, after) = (incident.Latest.SdBefore ?? 0,
            now.Described.Detector == DetectorKinds.Jump ? Math.Sqrt(now.Described.After ?? 0) : PlainFigures.Deviation(record, now.Since, record.Count) ?? 0);
        return (Math.Max(before, after), Math.Max(before, after * Math.Sqrt(now.Least / now.Factor)));
    }
}
