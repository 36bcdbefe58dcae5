using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;
using static Monitor.Detectors.Streaming.Watchers.Estimate;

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

/// <summary>Applies the paging rules to a finding's figures. The tracker carries out its verdicts.</summary>
internal sealed class PagePolicy(DetectionSettings settings, SeriesRecord record, Mode mode)
{
    /// <summary>The fewest values between two reviews that nothing has asked for, and between two updates.</summary>
    public const int ReviewInterval = 64;

    // Smaller changes of pace are jitter, and fewer gaps may be a weekend and a holiday.
    private const double LeastChangeOfPace = 1.5;
    private const int FewestGaps = 5;

    private readonly PagingRule rule = settings.Paging;

    /// <summary>Whether the rules page for such a change while the series is not muted.</summary>
    public bool Covers(Finding finding) => rule.Kinds.Contains(finding.Kind) && (finding.Direction is not { } way || rule.Directions.Contains(way));

    /// <summary>Whether an incident has lasted long enough to be the new normal. By default that takes from a day to half a year, and a flatline never is.</summary>
    public bool Accepts(Incident incident)
    {
        // What waits to page must not become normal first.
        if (!mode.MayLearn || incident.WaitsUntil > 0)
        {
            return false;
        }

        // A return to an earlier normal is one again as soon as it can be measured, so that a relapse pages.
        if (incident.Finding.IsFamiliar && !incident.IsPaging && incident.Age.ValuesUntil(record) >= FewestToTrust)
        {
            return true;
        }

        var isExempt = settings.HasDefaultAcceptance && incident.Finding.Kind == ChangeKind.Flatline;
        return !isExempt && settings.Accepts(incident.Age.HasReached(settings.AcceptAfter, record), incident.Age.TicksUntil(record));
    }

    /// <summary>Whether the rules still allow an incident that has paged.</summary>
    public bool Allows(Incident incident)
    {
        var (finding, told) = (incident.Finding, incident.Told);
        var factorNow = finding.Direction == ChangeDirection.Up ? incident.RatioNow : 1 / incident.RatioNow;
        var deviation = Math.Max(told.SdBefore ?? 0, Math.Max(told.SdAfter ?? double.MaxValue, incident.SdNow ?? 0));
        var isLargeEnough = Math.Max(incident.SaidFactor, factorNow ?? 0) >= rule.MinRatio && !(deviation < rule.MinSd);
        return mode.MayPage && Covers(finding) && HasLasted(finding.Start, record.Count) && (!finding.HasSize || isLargeEnough);
    }

    public Verdict Judge(Incident incident, in Estimate now)
    {
        var finding = incident.Finding;
        if (incident.IsPaging)
        {
            return finding.HasSize ? JudgeGrowth(incident, now) : Verdict.Nothing;
        }

        if (!mode.MayPage)
        {
            return Verdict.Nothing;
        }

        if (ChangeOfPace(incident, now) is >= LeastChangeOfPace and var pace && now.Least < pace * Distinct)
        {
            return now.Count < FewestToTrust ? Verdict.Wait : Verdict.Nothing;
        }

        var (deviation, leastDeviation) = LargerDeviation(incident, now);
        if (finding.IsFamiliar || !Covers(finding) || (finding.HasSize && (now.Factor < rule.MinRatio || deviation < rule.MinSd)))
        {
            var isWorthNotice = !(finding.IsFamiliar && finding.HasSize) && now.Factor >= 1;
            return isWorthNotice && !incident.IsNoticed ? Verdict.Notice : Verdict.Nothing;
        }

        // A page that was held back, as by a mute, is not sent for trouble that is over or has not shown for a while.
        var isSure = !finding.HasSize || now.Count >= FewestToTrust || ((rule.MinRatio == 1 || now.Least >= rule.MinRatio) && !(leastDeviation < rule.MinSd));
        var isStillOn = incident.Age.ValuesUntil(record) == 0
            || (finding.ShowsNow && (now.Least > 1 || !finding.HasSize) && record.Count - finding.End <= Math.Max(FewestToTrust / 2, (record.Count - finding.Start) / 4));
        return isSure && isStillOn && HasLasted(finding.Start, finding.End) ? Verdict.Page : Verdict.Wait;
    }

    /// <summary>Whether a change that has shown from one index up to another has lasted long enough to page.</summary>
    private bool HasLasted(long start, long end) => rule.Lasting switch
    {
        null => true,
        { Duration: { } duration } when record.Clock.Pace > 0 => record.TicksBetween(start, end) >= duration.Ticks,
        { } lasting => end - start >= (lasting.Count ?? 0),
    };

    private Verdict JudgeGrowth(Incident incident, in Estimate now)
    {
        // The first few values of a change can understate it fourfold. An estimate that settled in a lull must not make the end of the lull an escalation.
        var settled = incident.SettledFactor > 0 ? Math.Max(incident.SettledFactor, incident.SaidFactor / Marked) : Marked * Marked * incident.SaidFactor;

        // The onset of one fault is no escalation.
        var isWorse = incident.Finding.CanEscalate && record.LatestIndex - incident.Told.OpenedIndex >= FewestToTrust && now.Factor >= Marked * settled;
        if (isWorse && now.Factor >= LongMemory.MuchWorse * settled && now.Least >= Marked * settled)
        {
            return Verdict.Escalate;
        }

        if (isWorse && now.Count < FewestToTrust / 2)
        {
            return Verdict.Wait;
        }

        var hasGrown = (now.HasLeapt ? now.Factor : now.Least) >= Marked * incident.SaidFactor;
        var pause = Math.Max(ReviewInterval, 2 * (incident.Told.DetectedIndex - incident.Told.OpenedIndex));
        return hasGrown && record.LatestIndex - incident.Told.DetectedIndex >= pause ? Verdict.Update : Verdict.Nothing;
    }

    /// <summary>Readings that come several times slower can have as many times the variance with nothing wrong, and a rate as many times less.</summary>
    private double ChangeOfPace(Incident incident, in Estimate now)
    {
        var finding = incident.Finding;
        var gap = finding.DependsOnPace && incident.GapBefore > 0 ? PlainFigures.MedianGap(record, Math.Min(now.Since, record.Count - FewestGaps), record.Count) : 0;
        var slower = gap > 0 ? gap / incident.GapBefore : 1;
        if (finding.Kind == ChangeKind.Kurtosis)
        {
            return Math.Max(slower, 1 / slower);
        }

        return finding.Direction == ChangeDirection.Up != (settings.Transform == Transform.Rate) ? slower : 1 / slower;
    }

    private (double Estimate, double Least) LargerDeviation(Incident incident, in Estimate now)
    {
        if (rule.MinSd is null || !incident.Finding.HasSize)
        {
            return default;
        }

        var before = incident.Told.SdBefore ?? 0;
        var after = now.Count == 1 ? Math.Sqrt(now.Described.After ?? 0) : PlainFigures.Deviation(record, now.Since, record.Count) ?? 0;
        return (Math.Max(before, after), Math.Max(before, after * Math.Sqrt(now.Least / now.Factor)));
    }
}
