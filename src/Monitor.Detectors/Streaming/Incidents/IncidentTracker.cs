using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>
/// The one place where incidents open, escalate, end and become normal. A series has at most three at a time:
/// one change of variance or kurtosis, one flatline and one shift of the level.
/// </summary>
internal sealed partial class IncidentTracker(DetectionSettings settings, SeriesRecord record, Mode mode, LongMemory? memory, Watcher[] watchers)
{
    // An open incident is reviewed this often once it has lasted this long.
    private const int RareReviewInterval = 512;

    // A page that waits is judged again after this share of the change's age, and after at least the fewest values.
    private const int WaitsPerAge = 16;
    private const int ShortestWait = 4;

    private readonly PagePolicy policy = new(settings, record, mode);
    private readonly Place[] places = new Place[3];
    private bool hasUpdatedMode;

    /// <summary>The estimated start of the latest change.</summary>
    public DateTime? LastChangeTime { get; private set; }

    /// <summary>The count of values at which <see cref="Follow(ICollection{ChangeEvent})"/> next has something to do.</summary>
    public long NextLook => places is [{ Incident: null }, { Incident: null }, { Incident: null }] ? memory?.RepairedAt ?? long.MaxValue : 0;

    /// <summary>The latest event of each incident that has paged.</summary>
    public IReadOnlyList<ChangeEvent> Open => Array.Exists(places, place => place.Incident is { IsPaging: true })
        ? [.. places.Where(place => place.Incident is { IsPaging: true }).Select(place => place.Incident!.WithPresentFigures)]
        : Array.Empty<ChangeEvent>();

    /// <summary>Opens an incident for a new finding, unless the open one covers it.</summary>
    public void Take(Finding finding, ICollection<ChangeEvent> events)
    {
        EndIfOver(PlaceOf(finding).Incident, events);
        var open = PlaceOf(finding).Incident;
        if (finding.Measure(Draft(finding)) is not { } now)
        {
            return;
        }

        if (finding.StandsAlone)
        {
            if (mode.MayPage)
            {
                events.Add(now.Described);
            }
        }
        else if (open is not null && open.Finding.Covers(finding, now))
        {
            MentionTails(open, finding.Kind == ChangeKind.Kurtosis ? finding.Direction : null, events);
        }
        else if (open is null || MayReplace(open, finding, now))
        {
            Begin(finding, now, events);
        }
    }

    /// <summary>Ends, accepts or reviews each incident, once every watcher has seen the latest value. Says whether the watchers' turns may have changed.</summary>
    public bool Follow(ICollection<ChangeEvent> events)
    {
        hasUpdatedMode = false;
        for (var i = 0; i < places.Length; i++)
        {
            if (places[i].Incident is { } incident && !EndIfOver(incident, events) && (!mode.IsStuck || incident.Finding.Kind == ChangeKind.Flatline))
            {
                Follow(incident, events);
            }
        }

        if (record.Count >= memory?.RepairedAt && mode.IsCalm)
        {
            memory.Revoke(shownUntil: record.Count - LongMemory.LongCalm);
        }

        return hasUpdatedMode || NextLook > 0;
    }

    /// <summary>A person says that what the series does now is normal.</summary>
    public void Accept(ICollection<ChangeEvent> events)
    {
        foreach (ref var place in places.AsSpan())
        {
            // A person who accepts a return to an earlier normal vouches for both.
            place.Incident?.Finding.IsFamiliar = false;
            End(place.Incident, ResolveReason.Accepted, events);
            place.Normals.Confirm();
        }

        memory?.Confirm();
    }

    public void Expire(ICollection<ChangeEvent> events)
    {
        for (var i = 0; i < places.Length; i++)
        {
            End(places[i].Incident, ResolveReason.Expired, events);
        }
    }

    /// <summary>Ends the pages that the rules or a mute no longer allow, and goes on following their findings. What they newly allow pages at the next value.</summary>
    public void ApplyRules(ICollection<ChangeEvent> events)
    {
        for (var i = 0; i < places.Length; i++)
        {
            if (places[i].Incident is { Finding: LostFinding } lost)
            {
                End(lost, ResolveReason.Excluded, events);
            }
            else if (places[i].Incident is { } incident)
            {
                if (incident.IsPaging && !policy.Allows(incident))
                {
                    events.Add(incident.Told.Resolved(record, ResolveReason.Excluded));
                    incident.Withdraw();
                }

                incident.WaitsUntil = incident.IsPaging ? 0 : record.Count + 1;
            }
        }

        UpdateMode();
    }

    private ref Place PlaceOf(Finding finding) => ref places[finding.HasSize ? 0 : finding.Kind == ChangeKind.Flatline ? 1 : 2];

    private ChangeEvent Draft(Finding finding) => Events.Notice(record, finding.Kind, finding.Direction, finding.Start, finding.Detector);

    private bool MayReplace(Incident open, Finding finding, in Estimate now)
    {
        // Two events of one kind at one value would share their id.
        if (record.LatestIndex <= open.Told.DetectedIndex)
        {
            return false;
        }

        // A kind that does not page must not end the page for one that does. Nor may the two moments take turns for the same trouble.
        var isBack = open.Replaced is var (direction, factor) && direction == finding.Direction && now.Factor < LongMemory.MuchWorse * factor;
        return finding.Kind == open.Finding.Kind || !open.IsPaging || (policy.Covers(finding) && !isBack);
    }

    private void Begin(Finding finding, Estimate now, ICollection<ChangeEvent> events)
    {
        // A successor keeps the earlier account of how the series was.
        var (earlier, from) = (PlaceOf(finding).Incident, finding.Start - PlainFigures.ValuesBefore);
        now = now with
        {
            Described = now.Described with
            {
                SdBefore = earlier?.Told.SdBefore ?? PlainFigures.Deviation(record, from, finding.Start),
                Escalation = earlier is { IsPaging: true } ? earlier.Told.Escalation + 1 : 0,
            },
        };
        End(earlier, ResolveReason.Superseded, events);
        var incident = new Incident(finding, now.Described, IncidentAge.From(record)) { GapBefore = earlier?.GapBefore ?? PlainFigures.MedianGap(record, from, finding.Start) };
        incident.Replaced = earlier is { IsPaging: true, Finding.Direction: { } way } && earlier.Finding.Kind != finding.Kind ? (way, earlier.SaidFactor) : null;
        (PlaceOf(finding).Incident, finding.IsFamiliar) = (incident, PlaceOf(finding).Normals.Hold(finding, now));
        LastChangeTime = finding.Kind == ChangeKind.Level ? LastChangeTime : now.Described.ChangeTime;
        UpdateMode();
        if (finding.HasSize)
        {
            memory?.BeginIncident(finding.Kind, finding.Direction.GetValueOrDefault(), finding.ImpliedExcess, isHabit: mode.IsYoung && mode.MayLearn);
        }

        foreach (var watcher in watchers)
        {
            watcher.Opened(finding);
        }

        Report(incident, now, events);
    }

    private void Follow(Incident incident, ICollection<ChangeEvent> events)
    {
        var (finding, age) = (incident.Finding, incident.Age.ValuesUntil(record));
        if (age > 0 && policy.Accepts(incident))
        {
            if (!finding.IsGrowing || !settings.HasDefaultAcceptance)
            {
                End(incident, ResolveReason.Accepted, events);
                return;
            }

            // A creep is no new normal while it grows. It is learnt all the same, so that a leap from its present height pages.
            Learn(incident, ResolveReason.Accepted);
        }

        var interval = age < RareReviewInterval ? PagePolicy.ReviewInterval : RareReviewInterval;
        if (finding.IsReviewDue || (incident.WaitsUntil > 0 ? record.Count >= incident.WaitsUntil : age > 0 && age % interval == 0 && finding.HasSize))
        {
            Review(incident, events);
        }
    }

    private void Review(Incident incident, ICollection<ChangeEvent> events)
    {
        var finding = incident.Finding;
        finding.IsReviewDue = false;
        if (finding.Measure(incident.Told with { Explanation = null }) is not { } now || EndIfOver(incident, events))
        {
            return;
        }

        if (finding.Correction() is { } other && other.Measure(Draft(other)) is { } ofOther && MayReplace(incident, other, ofOther))
        {
            Begin(other, ofOther, events);
            return;
        }

        finding.IsFamiliar = !incident.IsPaging && PlaceOf(finding).Normals.Hold(finding, now);
        Report(incident, now, events);
        MentionTails(incident, now.OtherMoment, events);
    }

    /// <summary>Says what the present size calls for.</summary>
    private void Report(Incident incident, Estimate now, ICollection<ChangeEvent> events)
    {
        var (finding, verdict) = (incident.Finding, policy.Judge(incident, now));
        if (verdict == Verdict.Escalate)
        {
            var worse = finding.Escalation();
            Begin(worse, worse.Measure(Draft(worse))!.Value, events);
            return;
        }

        var wait = finding.HasSize ? Math.Max(ShortestWait, (record.Count - finding.Start) / WaitsPerAge) : 1;
        incident.WaitsUntil = verdict == Verdict.Wait ? record.Count + wait : 0;
        if (verdict == Verdict.Wait && !incident.IsPaging)
        {
            return;
        }

        now = now with { Described = now.Described with { SdAfter = PlainFigures.Deviation(record, finding.Start, record.Count) } };
        incident.Refresh(now);
        if (verdict is Verdict.Notice or Verdict.Page or Verdict.Update)
        {
            var status = verdict switch { Verdict.Page => EventStatus.Firing, Verdict.Update => EventStatus.Updated, _ => EventStatus.Notice };
            events.Add(incident.Say(status, now.Described, now.Factor, record));
            UpdateMode();
        }
    }

    /// <summary>Where both moments change, the one page says so, and keeps its figures.</summary>
    private void MentionTails(Incident incident, ChangeDirection? tails, ICollection<ChangeEvent> events)
    {
        if (tails is not null && incident is { IsPaging: true, Tails: null, Finding: { Kind: ChangeKind.Variance, IsClosed: false } } && incident.Told.DetectedIndex < record.LatestIndex)
        {
            incident.Tails = tails;
            events.Add(incident.Say(EventStatus.Updated, incident.Told, incident.SaidFactor, record));
        }
    }

    private bool EndIfOver(Incident? incident, ICollection<ChangeEvent> events)
    {
        if (incident is not { Finding.HasEnded: true })
        {
            return false;
        }

        End(incident, ResolveReason.Returned, events);
        return true;
    }

    private void End(Incident? incident, ResolveReason reason, ICollection<ChangeEvent> events)
    {
        if (incident is null)
        {
            return;
        }

        var (finding, told) = (incident.Finding, incident.Told);
        if (incident.IsPaging)
        {
            // The last event has the figures of the whole episode, if they are known and bear it out.
            var whole = reason is ResolveReason.Returned or ResolveReason.Accepted ? finding.MeasureEpisode(told) : null;
            var end = reason == ResolveReason.Returned ? finding.End : record.Count;
            events.Add((whole is { Factor: > 1 } figures ? figures.Described : told).Resolved(record, reason) with
            {
                Length = reason == ResolveReason.Returned ? end - finding.Start : null,
                SdAfter = PlainFigures.Deviation(record, finding.Start, end),
            });
        }

        var isRepair = reason == ResolveReason.Accepted && PlaceOf(finding).Normals.Accept(finding);
        (PlaceOf(finding).Incident, finding.IsClosed) = (null, true);
        Learn(incident, reason);
        if (isRepair && finding.HasSize)
        {
            memory?.Revoke(shownUntil: finding.Start);
        }
    }

    /// <summary>Tells the long memory and the watchers how an incident has turned out.</summary>
    private void Learn(Incident incident, ResolveReason reason)
    {
        var (finding, wasLearnt) = (incident.Finding, incident.IsLearnt);
        if (wasLearnt && !finding.IsClosed)
        {
            return;
        }

        incident.IsLearnt = true;
        UpdateMode();
        if (finding.HasSize && reason != ResolveReason.Superseded && !wasLearnt)
        {
            memory?.EndIncident(reason == ResolveReason.Accepted, reason == ResolveReason.Returned && mode.MayLearn ? finding.End - finding.Start : long.MaxValue);
        }

        foreach (var watcher in watchers)
        {
            watcher.Ended(finding, wasLearnt && reason != ResolveReason.Superseded ? ResolveReason.Expired : reason);
        }
    }

    private void UpdateMode()
    {
        hasUpdatedMode = true;
        (mode.Trouble, mode.HasPaged) = places[0].Incident is { IsLearnt: false } incident ? (incident.Finding, incident.IsPaging) : (null, false);
        memory?.IsCreeping = places[0].Incident is { IsLearnt: true };
    }

    /// <summary>What is kept for each sort of incident.</summary>
    private struct Place
    {
        public Incident? Incident;
        public EarlierNormals Normals;
    }
}
