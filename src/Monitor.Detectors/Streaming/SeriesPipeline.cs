using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Incidents;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>Leads each analysed value through the stages: record, rank, classify, follow.</summary>
internal sealed class SeriesPipeline
{
    private readonly SeriesRecord record = new();
    private readonly SeasonalScale? season;
    private readonly CurrentRegime regime;
    private readonly PagePolicy policy;
    private readonly IncidentTracker incidents;
    private ChangeClassifier classifier;
    private FlatlineTracker flatline;
    private LevelTracker level;
    private bool isWarm;
    private bool isLearningSeason;
    private DateTime? lastChangeTime;

    public SeriesPipeline(DetectionSettings settings)
    {
        season = settings.Season is { } cycle ? new SeasonalScale(cycle, settings.TimeZone) : null;
        regime = new CurrentRegime(settings, record);
        policy = new PagePolicy(settings);
        incidents = new IncidentTracker(policy, record, regime);
    }

    public SeriesRecord Record => record;

    public ChangeEvent? OpenChange => incidents.Incident is { IsPaging: true } incident ? incident.Latest : null;

    public ChangeEvent? OpenFlatline => flatline.Open;

    /// <summary>The regime's standard deviation over the old baseline's during an incident.</summary>
    private double Growth => incidents.Incident is { } incident ? regime.Baseline.LocationScale.Deviation / incident.FrozenBaseline.Deviation : 1;

    public void Add(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        var repeatsBefore = record.Repeats;
        var seasonalScale = Prepare(value, time);
        if (IsWarmingUp() || IsRepeatedValue(repeatsBefore, events) || EndsIncident(seasonalScale, events))
        {
            return;
        }

        var isAlarmed = Rank(seasonalScale);
        if (isLearningSeason)
        {
            LearnSeason();
        }
        else if (isAlarmed)
        {
            Classify(regime.Alarm, events);
        }
        else if (regime.IsRefitDue)
        {
            regime.Refit();
            incidents.Review(null, events);
        }
    }

    public SeriesStatus Complete(SeriesStatus status) => !isWarm || isLearningSeason ? status : status with
    {
        State = (OpenChange ?? OpenFlatline) is null ? SeriesState.Calm : SeriesState.Changed,
        LastChangeTime = lastChangeTime,
        VarianceRatio = Comparison.Figure(flatline.IsStuck ? 0 : regime.Recent.Variance * Growth * Growth),
        Kurtosis = Comparison.Figure(regime.Recent.Kurtosis),
        VariancePValue = Comparison.Figure(regime.PValues.Variance),
        KurtosisPValue = Comparison.Figure(regime.PValues.Kurtosis),
    };

    public void Expire(ICollection<ChangeEvent> events)
    {
        incidents.Resolve(ResolveReason.Expired, events);
        flatline.Resolve(record, ResolveReason.Expired, events);
    }

    /// <summary>Makes restored state follow the settings. Evidence that was gathered under another profile means nothing.</summary>
    public void Reopen(bool hasSameProfile)
    {
        if (isWarm && hasSameProfile)
        {
            regime.Calibrate();
        }
        else if (isWarm)
        {
            regime.Rewind();
        }
    }

    public void Transfer(StateCodec codec)
    {
        record.Transfer(codec);
        regime.TransferSegmentation(codec);
        season?.Transfer(codec);
        isWarm = codec.Flag(isWarm);
        if (isWarm)
        {
            (isLearningSeason, lastChangeTime) = (codec.Flag(isLearningSeason), codec.Time(lastChangeTime));
            classifier.Transfer(codec);
            level.Transfer(codec);
            regime.Transfer(codec);
            flatline.Transfer(codec);
            incidents.Transfer(codec);
        }
    }

    /// <summary>Records the value, and returns the scale of its place in the season.</summary>
    private double Prepare(double value, DateTime? time)
    {
        record.Add(value, time);
        if (season is null)
        {
            return 1;
        }

        var code = season.Enter(record.LatestIndex, time);
        record.AddSeasonCode(code);
        return ScaleCode.Decode(code);
    }

    private bool IsWarmingUp()
    {
        if (isWarm)
        {
            return false;
        }

        isWarm = regime.CompletesWarmUp();
        isLearningSeason = season is { IsKnown: false };
        return true;
    }

    /// <summary>Follows runs of equal values, and says whether the value is left unranked for being in one or ending one.</summary>
    private bool IsRepeatedValue(long repeatsBefore, ICollection<ChangeEvent> events)
    {
        var wasStuck = flatline.IsStuck;
        if (record.Repeats == 0)
        {
            if (repeatsBefore > 0)
            {
                flatline.EndRun(repeatsBefore, record, regime, events);
            }

            return wasStuck;
        }

        if (!isLearningSeason)
        {
            flatline.Repeat(policy, record, regime, events);
            lastChangeTime = flatline.IsStuck && !wasStuck ? record.TimeAt(record.Count - record.Repeats) : lastChangeTime;
        }

        return flatline.IsStuck || regime.Baseline.Ties.DropsRepeats;
    }

    /// <summary>Whether the value has been dealt with, because the old regime has resumed with it.</summary>
    private bool EndsIncident(double seasonalScale, ICollection<ChangeEvent> events)
    {
        if (incidents.Incident is not { } incident)
        {
            return false;
        }

        if (!policy.Accepts(incident.Age, record))
        {
            return incidents.Follow(incident, seasonalScale, events);
        }

        season?.Rescale(incidents.IsRelapsing ? 1 : Growth);
        incidents.Resolve(ResolveReason.Accepted, events);
        return false;
    }

    private bool Rank(double seasonalScale)
    {
        var isAlarmed = regime.Add(seasonalScale, out var residual);

        // A change must not be learnt as part of the cycle, unless a string of them shows that the cycle itself has changed.
        if (season is not null && (incidents.Incident is null || incidents.IsRelapsing))
        {
            season.Observe(residual, isOutdated: incidents.IsRelapsing);
        }

        return isAlarmed;
    }

    private void LearnSeason()
    {
        if (season is { IsKnown: true })
        {
            // Earlier values were scaled by a cycle that was still unknown.
            isLearningSeason = false;
            regime.Begin(record.LatestIndex);
        }
        else if (regime.IsRefitDue)
        {
            regime.Refit();
        }
    }

    private void Classify(Alarm alarm, ICollection<ChangeEvent> events)
    {
        // A run may yet turn out to be a flatline.
        switch (record.Repeats > 0 ? null : classifier.Explain(alarm, record, regime))
        {
            case SpreadChange change:
                lastChangeTime = record.TimeAt(change.Start);
                incidents.Take(change, alarm.Spread, events);
                break;
            case LevelShift shift:
                level.Take(shift, alarm, record, regime, events);
                incidents.Review(null, events);
                break;
            case NoChange:
                regime.Dismiss(alarm);
                break;
        }
    }
}
