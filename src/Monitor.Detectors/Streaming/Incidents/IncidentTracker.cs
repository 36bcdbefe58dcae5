using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Holds the one open incident of spread, makes its events, and tells the long memory when it begins and ends.</summary>
internal sealed class IncidentTracker(PagePolicy policy, SeriesRecord record, LongMemory? memory)
{
    // A page that waits is judged again after a small share of the change's age.
    private const int ShortestWait = 4;
    private const int WaitsPerAge = 16;

    public Incident? Incident { get; private set; }

    /// <summary>The notice that a new incident starts from. A successor keeps the earlier one's account of how the series was.</summary>
    public ChangeEvent Draft(ChangeKind kind, ChangeDirection direction, long start, DetectorKinds detector) =>
        Events.Notice(record, kind, direction, start, detector) with
        {
            SdBefore = Incident?.Latest.SdBefore ?? PlainFigures.Deviation(record, start - PlainFigures.ValuesBefore, start),
            Escalation = Incident is { IsPaging: true } ? Incident.Latest.Escalation + 1 : 0,
        };

    /// <summary>Opens an incident in the place of the open one, if there is one.</summary>
    public void Open(Incident incident, in Estimate estimate, double familiar, ICollection<ChangeEvent> events)
    {
        if (Incident is { IsPaging: true })
        {
            events.Add(Incident.Latest.Resolved(record, ResolveReason.Superseded));
        }

        var start = incident.Latest.ChangeIndex;
        incident.GapBefore = Incident?.GapBefore ?? PlainFigures.MedianGap(record, start - PlainFigures.ValuesBefore, start);
        Incident = incident;
        memory?.BeginIncident(incident.Kind, incident.Direction, LogScale.Of((float)estimate.Factor) / 2);
        Report(incident, estimate, hasJumped: false, familiar, events);
    }

    /// <summary>Says what the present size calls for. Returns true, and says nothing, if that is a new incident.</summary>
    public bool Report(Incident incident, Estimate estimate, bool hasJumped, double familiar, ICollection<ChangeEvent> events)
    {
        estimate = estimate with { Described = estimate.Described with { SdAfter = PlainFigures.Deviation(record, incident.Latest.ChangeIndex, record.Count) } };
        var verdict = policy.Judge(incident, estimate, hasJumped, familiar);
        if (verdict == Verdict.Escalate)
        {
            return true;
        }

        incident.Refresh(estimate);
        incident.WaitsUntil = verdict == Verdict.Wait ? record.Count + Math.Max(ShortestWait, (record.Count - incident.Latest.ChangeIndex) / WaitsPerAge) : 0;
        if (verdict is Verdict.Notice or Verdict.Page or Verdict.Update)
        {
            events.Add(incident.Say(verdict == Verdict.Page ? EventStatus.Firing : verdict == Verdict.Update ? EventStatus.Updated : EventStatus.Notice, estimate, record));
        }

        return false;
    }

    /// <summary>Ends the incident, with the figures of the whole episode if they are given and bear it out.</summary>
    public void Resolve(ResolveReason reason, Estimate? whole, ICollection<ChangeEvent> events)
    {
        if (Incident is not { } incident)
        {
            return;
        }

        if (incident.IsPaging)
        {
            var last = whole is { Factor: > 1 } figures ? figures.Described : incident.Latest;
            var (start, end) = (last.ChangeIndex, reason == ResolveReason.Returned ? incident.End : record.Count);
            events.Add(last.Resolved(record, reason) with { Length = reason == ResolveReason.Returned ? end - start : null, SdAfter = PlainFigures.Deviation(record, start, end) });
        }

        Incident = null;
        memory?.EndIncident(reason == ResolveReason.Accepted);
    }

    /// <summary>Ends the page of an incident that the rules no longer allow, and goes on following it. One that has not paged is judged again at the next value.</summary>
    public void ApplyRules(ICollection<ChangeEvent> events)
    {
        if (Incident is { IsPaging: true } incident && !policy.Allows(incident.Latest, incident.Factor))
        {
            events.Add(incident.Latest.Resolved(record, ResolveReason.Excluded));
            incident.Withdraw();
        }

        Incident?.WaitsUntil = Incident.IsPaging ? 0 : record.Count + 1;
    }

    public void Transfer(StateCodec codec)
    {
        if (Events.Transfer(codec, Incident?.Latest) is { } latest)
        {
            var isOfMemory = codec.Layout >= 2 && codec.Flag(Incident is MemoryIncident);
            Incident ??= isOfMemory ? new MemoryIncident(latest, default, default) : new RegimeIncident(latest, default, default);
            Incident.Transfer(codec);
        }
    }
}
