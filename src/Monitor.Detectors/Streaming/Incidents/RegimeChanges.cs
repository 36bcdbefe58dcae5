using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Turns changes of regime into incidents, and follows each against the baseline that it has left.</summary>
internal sealed class RegimeChanges(PagePolicy policy, SeriesRecord record, CurrentRegime regime, IncidentTracker tracker, LongMemory? memory)
{
    private const int LatestCorrection = 500;
    private const double ClusteringPerNeper = 0.3;

    private Relapses relapses;
    private EarlierNormals normals;

    /// <summary>Whether the open incident is the latest of a string of them.</summary>
    public bool IsRelapsing => Open is not null && relapses.Count >= 2;

    /// <summary>The regime's standard deviation over the old baseline's during an incident.</summary>
    public double Growth => Open is { } incident ? regime.Baseline.LocationScale.Deviation / incident.Frozen.Deviation : 1;

    private RegimeIncident? Open => tracker.Incident as RegimeIncident;

    /// <summary>On a restless series only the memory may page for other trouble than that of the open incident.</summary>
    private bool IsAnyChangeNews => memory?.IsSteady != false;

    /// <summary>Starts a regime with the change, and opens an incident unless the open one covers it. Returns false, and does neither, if the series proves restless.</summary>
    public bool Take(SpreadChange change, DetectorKinds detector, ICollection<ChangeEvent> events)
    {
        if (Open is null && !policy.IsMuted && memory is not null && !BearsOutSteadiness(change, memory))
        {
            return false;
        }

        var (ended, latest) = (regime.Id, regime.Baseline);
        regime.Begin(change.Start);
        if (Open is not { } incident || (!incident.IsPaging && incident.Kind != change.Kind))
        {
            Begin(tracker.Draft(change.Kind, change.Direction, change.Start, detector), new FrozenBaseline(regime, ended, latest), change.Comparison, isNew: true, events);
        }
        else if (!Review(detector, events, change) && change.Kind == ChangeKind.Kurtosis && incident.Kind == ChangeKind.Variance && IsAnyChangeNews && !policy.IsMuted)
        {
            // The changed variance is still the news, and someone has been paged for it.
            events.Add(change.Comparison.Describe(Events.Notice(record, change.Kind, change.Direction, change.Start, detector)));
        }

        return true;
    }

    /// <summary>Compares the current regime, which may have just begun with a jump, with the old baseline. Returns whether a successor has opened.</summary>
    public bool Review(DetectorKinds? detector, ICollection<ChangeEvent> events, SpreadChange? jump = null)
    {
        if (Open is not { } incident || Compare(incident) is not { } now)
        {
            return false;
        }

        // Two events of one kind at one value would share their id.
        var mayReplace = record.LatestIndex > incident.Latest.DetectedIndex;
        var (kind, start, isNew) = (incident.Kind, Math.Max(regime.Since, record.FirstIndex), false);
        if (mayReplace && MayBlameTails(incident) && policy.KurtosisSupersedes(incident, now, jump?.Kind == ChangeKind.Kurtosis))
        {
            kind = ChangeKind.Kurtosis;
        }
        else if (mayReplace && IsAnyChangeNews && policy.VarianceSupersedes(incident, now, jump, relapses))
        {
            (kind, isNew) = (ChangeKind.Variance, true);
        }
        else
        {
            var isFurther = jump?.Kind == incident.Kind && jump.Direction == incident.Direction;
            if (!tracker.Report(incident, Estimate.Of(incident.Latest, now, regime.Since), isFurther, Familiar(incident), events))
            {
                return false;
            }
        }

        relapses.End(record.LatestIndex, incident);
        Begin(tracker.Draft(kind, now.Direction(kind), start, detector ?? incident.Latest.Detector), incident.Frozen, now, isNew, events);
        return true;
    }

    /// <summary>Takes the record's latest value, and says whether the old regime has resumed with it.</summary>
    public bool Follow(RegimeIncident incident, double seasonalScale, bool isReviewDue, ICollection<ChangeEvent> events)
    {
        var start = incident.Latest.ChangeIndex;
        if (!incident.Frozen.HasReturned(record, seasonalScale))
        {
            if (isReviewDue)
            {
                Review(null, events);
            }

            return false;
        }

        var whole = incident.IsPaging ? incident.Frozen.Compare(regime, start, incident.End) : null;
        tracker.Resolve(ResolveReason.Returned, whole is { } figures ? Estimate.Of(incident.Latest, figures, start) : null, events);
        relapses.End(incident.End, incident);
        regime.Resume(incident.End, incident.Frozen.Regime);
        return true;
    }

    public void Accept(RegimeIncident incident, bool byOperator, ICollection<ChangeEvent> events)
    {
        if (memory is not null && incident.Kind == ChangeKind.Variance)
        {
            normals.Accept(incident.Frozen.Deviation, regime.Baseline.LocationScale.Deviation, byOperator, !incident.IsPaging && Familiar(incident) > 1);
        }

        var now = incident.IsPaging ? Compare(incident) : null;
        tracker.Resolve(ResolveReason.Accepted, now is { } figures ? Estimate.Of(incident.Latest, figures, regime.Since) : null, events);
        relapses.End(record.LatestIndex, incident);
    }

    public void Transfer(StateCodec codec)
    {
        relapses.Transfer(codec);
        if (codec.Layout >= 2)
        {
            normals.Transfer(codec);
        }
    }

    private bool BearsOutSteadiness(SpreadChange change, LongMemory judge)
    {
        var isAtLimit = change.Direction == ChangeDirection.Down && SaturationCheck.IsAtLimit(record, change.Start, regime.Baseline);
        var isRise = change is { Kind: ChangeKind.Variance, Direction: ChangeDirection.Up };

        // Slight clustering does not explain a huge rise.
        var clustering = change.ClusteringBefore - (isRise ? ClusteringPerNeper * Math.Log(change.Comparison.Ratio(change.Kind)) : 0);
        return judge.Steadiness.BearsOut(isAtLimit ? double.MaxValue : clustering, (long)change.Comparison.Before.Count);
    }

    /// <summary>A cause is corrected soon or on a steady series. Large values that come together are a burst, not a tail.</summary>
    private bool MayBlameTails(RegimeIncident incident) =>
        (IsAnyChangeNews || record.Count - incident.Latest.ChangeIndex < LatestCorrection) && regime.Clustering < Steadiness.Clustered;

    private double Familiar(RegimeIncident incident) => memory is not null && incident.Kind == ChangeKind.Variance ? normals.Familiar(incident.Frozen.Deviation, incident.Direction) : 1;

    private Comparison? Compare(RegimeIncident incident) => incident.Frozen.Compare(regime, regime.Since, record.Count);

    private void Begin(ChangeEvent draft, in FrozenBaseline frozen, Comparison comparison, bool isNew, ICollection<ChangeEvent> events)
    {
        var incident = new RegimeIncident(draft, IncidentAge.From(record), frozen);
        incident.Frozen.Begin(regime, draft.ChangeIndex, relapses.Begin(draft.ChangeIndex), incident.Kind, incident.Direction);
        var isReturn = Familiar(incident) is > 1 and var familiar && comparison.Factor(incident.Kind, incident.Direction) < familiar * PagePolicy.Distinct;
        if (isNew && !isReturn && !policy.IsMuted)
        {
            memory?.Steadiness.CountChange();
        }

        tracker.Open(incident, Estimate.Of(draft, comparison, draft.ChangeIndex), Familiar(incident), events);
    }
}
