using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Turns changes of spread into incidents, one at a time, and follows each to its end.</summary>
internal sealed class IncidentTracker(PagePolicy policy, SeriesRecord record, CurrentRegime regime)
{
    private Relapses relapses;

    public Incident? Incident { get; private set; }

    /// <summary>Whether the open incident is the latest of a string of them.</summary>
    public bool IsRelapsing => Incident is not null && relapses.Count >= 2;

    /// <summary>Starts a regime with the change, and opens an incident unless the open one covers it.</summary>
    public void Take(SpreadChange change, DetectorKinds detector, ICollection<ChangeEvent> events)
    {
        var ended = regime.Id;
        var latest = regime.Baseline;
        regime.Begin(change.Start);
        var notice = Events.Notice(record, change.Kind, change.Direction, change.Start, detector);
        if (Incident is null || (!Incident.IsPaging && Incident.Kind != change.Kind))
        {
            Open(notice, new FrozenBaseline(regime, ended, latest), change.Comparison, events);
        }
        else if (Incident.Kind == change.Kind || change.Kind == ChangeKind.Variance)
        {
            Review(detector, events, change);
        }
        else if (Compare(Incident) is { } now && policy.KurtosisSupersedes(Incident, change, now))
        {
            Supersede(Incident, notice, now, events);
        }
        else
        {
            // The changed variance is still the news, and someone has been paged for it.
            events.Add(change.Comparison.Describe(notice));
        }
    }

    /// <summary>Compares the current regime, which may have just begun with a jump, with the old baseline.</summary>
    public void Review(DetectorKinds? detector, ICollection<ChangeEvent> events, SpreadChange? jump = null)
    {
        if (Incident is not { } incident || Compare(incident) is not { } now)
        {
            return;
        }

        if (policy.VarianceSupersedes(incident, now, jump, relapses) && record.LatestIndex > incident.Latest.DetectedIndex)
        {
            var start = Math.Max(regime.Since, record.FirstIndex);
            Supersede(incident, Events.Notice(record, ChangeKind.Variance, now.Direction(ChangeKind.Variance), start, detector ?? incident.Latest.Detector), now, events);
        }
        else
        {
            var isFurther = jump?.Kind == incident.Kind && jump.Direction == incident.Direction;
            Report(incident, now, isFurther ? jump?.Comparison.Factor(incident.Kind, incident.Direction) : null, events);
        }
    }

    /// <summary>Takes the record's latest value, and says whether that has ended the incident.</summary>
    public bool Follow(Incident incident, double seasonalScale, ICollection<ChangeEvent> events)
    {
        if (!incident.FrozenBaseline.HasReturned(record, seasonalScale))
        {
            return false;
        }

        var (start, end) = (incident.Latest.ChangeIndex, incident.FrozenBaseline.End);
        if (incident.IsPaging)
        {
            var resolved = incident.Latest.Resolved(record, ResolveReason.Returned) with { Length = end - start };
            events.Add(incident.FrozenBaseline.Compare(regime, start, end)?.Describe(resolved) ?? resolved);
        }

        relapses.End(end, incident);
        Incident = null;
        regime.Resume(end, incident.FrozenBaseline.Regime);
        return true;
    }

    public void Resolve(ResolveReason reason, ICollection<ChangeEvent> events)
    {
        if (Incident is not { } incident)
        {
            return;
        }

        if (incident.IsPaging)
        {
            var resolved = incident.Latest.Resolved(record, reason);
            events.Add(reason == ResolveReason.Accepted ? Compare(incident)?.Describe(resolved) ?? resolved : resolved);
        }

        relapses.End(record.LatestIndex, incident);
        Incident = null;
    }

    public void Transfer(StateCodec codec)
    {
        relapses.Transfer(codec);
        Incident = Incident.Transfer(codec, Incident);
    }

    private Comparison? Compare(Incident incident) => incident.FrozenBaseline.Compare(regime, regime.Since, record.Count);

    private void Supersede(Incident incident, ChangeEvent notice, Comparison comparison, ICollection<ChangeEvent> events)
    {
        Resolve(ResolveReason.Superseded, events);
        Open(notice, incident.FrozenBaseline, comparison, events);
    }

    private void Open(ChangeEvent notice, in FrozenBaseline frozen, Comparison comparison, ICollection<ChangeEvent> events)
    {
        Incident = new Incident(notice, frozen, IncidentAge.From(record));
        Incident.FrozenBaseline.Begin(regime, notice.ChangeIndex, relapses.Begin(notice.ChangeIndex), Incident.Kind, Incident.Direction);
        Report(Incident, comparison, jump: null, events);
    }

    private void Report(Incident incident, Comparison comparison, double? jump, ICollection<ChangeEvent> events)
    {
        // Two updates at one value would share their id.
        if (policy.Judge(incident, comparison, jump) is { } status && (status != EventStatus.Updated || record.LatestIndex > incident.Latest.DetectedIndex))
        {
            events.Add(incident.Say(status, comparison, record));
        }
    }
}
