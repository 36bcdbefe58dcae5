using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Incidents;
using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming;

/// <summary>Leads each value of a warmed-up series through the steps: watch, diagnose, follow.</summary>
internal sealed class Supervisor
{
    private readonly DetectionSettings settings;
    private readonly SeriesRecord record;
    private readonly SeasonalScale? season;
    private readonly Lookout lookout;
    private readonly Follower follower;
    private Diagnostician diagnostician;
    private Flatline flatline;
    private LevelKeeper levelKeeper;
    private DateTime? lastChangeTime;

    public Supervisor(DetectionSettings settings, SeriesRecord record, SeasonalScale? season)
    {
        (this.settings, this.record, this.season) = (settings, record, season);
        lookout = new Lookout(settings, record);
        follower = new Follower(settings, record, lookout);
        IsLearningSeason = season is { IsKnown: false };
    }

    public bool IsLearningSeason { get; private set; }

    public Lookout Lookout => lookout;

    public ChangeEvent? OpenChange => follower.Incident is { IsPaging: true } incident ? incident.Latest : null;

    public ChangeEvent? OpenFlatline => flatline.Open;

    public DateTime? LastChangeTime => lastChangeTime;

    /// <summary>The recent variance over the baseline's, which is the old one during an incident.</summary>
    public double VarianceRatio => flatline.IsStuck ? 0 : lookout.Recent.Variance * Growth * Growth;

    private double Growth => follower.Incident is { } incident ? lookout.Baseline.Yardstick.Deviation / incident.Departure.Deviation : 1;

    /// <summary>Takes the record's latest value, which has ended a run of so many repeats unless it is one itself.</summary>
    public void Step(double seasonalScale, long repeatsBefore, ICollection<ChangeEvent> events)
    {
        if ((record.Repeats > 0 || repeatsBefore > 0) && !TakeRun(repeatsBefore, events))
        {
            return;
        }

        if (follower.Incident is { } incident && EndsIncident(incident, seasonalScale, events))
        {
            return;
        }

        var isAlarmed = lookout.Add(seasonalScale, out var residual);

        // A change must not be learnt as part of the cycle, unless a string of them shows that the cycle itself has changed.
        if (season is not null && (follower.Incident is null || follower.IsRestless))
        {
            season.Observe(residual, isOutdated: follower.IsRestless);
        }

        if (IsLearningSeason)
        {
            LearnSeason();
        }
        else if (isAlarmed)
        {
            Explain(lookout.Watch.Alarm, events);
        }
        else if (lookout.IsRefitDue)
        {
            lookout.Refit();
            follower.Review(null, events);
        }
    }

    public void Expire(ICollection<ChangeEvent> events)
    {
        follower.Resolve(ResolveReason.Expired, events);
        flatline.Resolve(record, ResolveReason.Expired, events);
    }

    public void Transfer(StateCodec codec)
    {
        (IsLearningSeason, lastChangeTime) = (codec.Flag(IsLearningSeason), codec.Time(lastChangeTime));
        diagnostician.Transfer(codec);
        levelKeeper.Transfer(codec);
        lookout.Transfer(codec);
        flatline.Transfer(codec);
        follower.Transfer(codec);
    }

    /// <summary>Whether the value is still to be scored.</summary>
    private bool TakeRun(long repeatsBefore, ICollection<ChangeEvent> events)
    {
        var wasStuck = flatline.IsStuck;
        if (record.Repeats == 0)
        {
            flatline.EndRun(repeatsBefore, record, lookout, events);
            return !wasStuck;
        }

        if (!IsLearningSeason)
        {
            flatline.Repeat(settings, record, lookout, events);
            lastChangeTime = flatline.IsStuck && !wasStuck ? record.TimeAt(record.Count - record.Repeats) : lastChangeTime;
        }

        return !flatline.IsStuck && !lookout.Baseline.Granularity.DropsRepeats;
    }

    /// <summary>Whether the value has been dealt with, because the old regime has resumed with it.</summary>
    private bool EndsIncident(Incident incident, double seasonalScale, ICollection<ChangeEvent> events)
    {
        if (!incident.Age.HasReached(settings.AcceptAfter, record))
        {
            return follower.Follow(incident, seasonalScale, events);
        }

        season?.Rescale(follower.IsRestless ? 1 : Growth);
        follower.Resolve(ResolveReason.Accepted, events);
        return false;
    }

    private void LearnSeason()
    {
        if (season is { IsKnown: true })
        {
            // Earlier values were scaled by a cycle that was still unknown.
            IsLearningSeason = false;
            record.Timeline.BeginRegime(record.LatestIndex);
            lookout.Rewind(record.Count);
        }
        else if (lookout.IsRefitDue)
        {
            lookout.Refit();
        }
    }

    private void Explain(Alarm alarm, ICollection<ChangeEvent> events)
    {
        // A run may yet turn out to be a flatline.
        var finding = record.Repeats > 0 ? null : diagnostician.Explain(alarm, record, lookout, settings.Profile == Profile.Process);
        if (finding is SpreadChange change)
        {
            lastChangeTime = record.TimeAt(change.Start);
            follower.Take(change, alarm.Spread, events);
        }
        else if (finding is LevelShift shift)
        {
            levelKeeper.Take(shift, alarm, record, lookout, events);
            follower.Review(null, events);
        }
        else if (finding is NoChange)
        {
            lookout.Dismiss(alarm);
        }
    }
}
