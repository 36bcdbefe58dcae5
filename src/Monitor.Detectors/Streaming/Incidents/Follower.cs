using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Turns changes of spread into incidents, one at a time, and follows each to its end.</summary>
internal sealed class Follower(DetectionSettings settings, SeriesRecord record, Lookout lookout)
{
    // A change must be at least this factor from the old baseline's to count as an incident of its own.
    private const double Distinct = 1.25;

    private Relapses relapses;

    public Incident? Incident { get; private set; }

    /// <summary>Whether the open incident is the latest of a string of them.</summary>
    public bool IsRestless => Incident is not null && relapses.Count >= 2;

    /// <summary>Starts a regime with the change, and opens an incident unless the open one covers it.</summary>
    public void Take(SpreadChange change, DetectorKinds detector, ICollection<ChangeEvent> events)
    {
        var ended = record.Timeline.Regime;
        var latest = lookout.Baseline;
        record.Timeline.BeginRegime(change.Start);
        lookout.Rewind(record.Count);
        var notice = Events.Notice(record, change.Kind, change.Direction, change.Start, detector);
        if (Incident is null || (!Incident.IsPaging && Incident.Kind != change.Kind))
        {
            Open(notice, new Departure(record, ended, latest), change.Comparison, events);
        }
        else if (Incident.Kind == change.Kind || change.Kind == ChangeKind.Variance)
        {
            Review(detector, events, change);
        }
        else if (Compare(Incident) is { } now && now.LeastFactor(ChangeKind.Variance, Incident.Direction) < 1
            && now.Factor(change.Kind, change.Direction) >= Distinct && settings.Paging.Covers(change.Kind, change.Direction))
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

        var direction = now.Direction(ChangeKind.Variance);

        // Heavier tails raise the variance too, which is no second change while they last.
        var isOther = incident.Kind == ChangeKind.Variance
            ? direction != incident.Direction
            : settings.Paging.Covers(ChangeKind.Variance, direction) && (jump?.Kind == ChangeKind.Variance || now.Factor(incident.Kind, incident.Direction) < Distinct);
        var isSwing = direction == ChangeDirection.Down && incident.IsPaging && relapses.HasSeenFall(now.Factor(ChangeKind.Variance, direction));
        if (isOther && !isSwing && IsBeyondBaseline(now, direction, jump) && record.LatestIndex > incident.Latest.DetectedIndex)
        {
            var start = Math.Max(record.Timeline.Since, record.FirstIndex);
            Supersede(incident, Events.Notice(record, ChangeKind.Variance, direction, start, detector ?? incident.Latest.Detector), now, events);
        }
        else
        {
            var isFurther = jump?.Kind == incident.Kind && jump.Direction == incident.Direction;
            incident.Report(now, isFurther ? jump?.Comparison.Factor(incident.Kind, incident.Direction) : null, settings.Paging, record, events);
        }
    }

    /// <summary>Takes the record's latest value, and says whether that has ended the incident.</summary>
    public bool Follow(Incident incident, double seasonalScale, ICollection<ChangeEvent> events)
    {
        if (!incident.Departure.HasReturned(record, seasonalScale))
        {
            return false;
        }

        var (start, end) = (incident.Latest.ChangeIndex, incident.Departure.End);
        if (incident.IsPaging)
        {
            var resolved = incident.Latest.Resolved(record, ResolveReason.Returned) with { Length = end - start };
            events.Add(incident.Departure.Compare(record, start, end, lookout.Watch.Wandering)?.Describe(resolved) ?? resolved);
        }

        relapses.End(end, incident);
        Incident = null;
        record.Timeline.Resume(end, incident.Departure.Regime);
        lookout.Rewind(end);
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

    /// <summary>A jump whose greater part lies beyond the old baseline is no return to it, however few its values are.</summary>
    private static bool IsBeyondBaseline(Comparison now, ChangeDirection direction, SpreadChange? jump) =>
        now.LeastFactor(ChangeKind.Variance, direction) >= Distinct
        || (jump is { Kind: ChangeKind.Variance } && jump.Direction == direction
            && now.Factor(jump.Kind, direction) >= Math.Max(Incident.Marked, Math.Sqrt(jump.Comparison.Factor(jump.Kind, direction))));

    private Comparison? Compare(Incident incident) => incident.Departure.Compare(record, record.Timeline.Since, record.Count, lookout.Watch.Wandering);

    private void Supersede(Incident incident, ChangeEvent notice, Comparison comparison, ICollection<ChangeEvent> events)
    {
        Resolve(ResolveReason.Superseded, events);
        Open(notice, incident.Departure, comparison, events);
    }

    private void Open(ChangeEvent notice, in Departure departure, Comparison comparison, ICollection<ChangeEvent> events)
    {
        Incident = new Incident(notice, departure, Age.From(record));
        Incident.Departure.Begin(record, notice.ChangeIndex, relapses.Begin(notice.ChangeIndex), Incident.Kind, Incident.Direction, settings.Profile);
        Incident.Report(comparison, jump: null, settings.Paging, record, events);
    }
}
