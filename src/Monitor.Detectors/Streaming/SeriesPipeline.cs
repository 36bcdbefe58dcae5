using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Incidents;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>Leads each analysed value through the stages: record, remember, follow, rank, classify.</summary>
internal sealed class SeriesPipeline
{
    // How far back a filled gap may have ended and still explain an alarm.
    private const int LatestFill = 64;

    private readonly DetectionSettings settings;
    private readonly SeriesRecord record;
    private readonly SeasonalScale? season;
    private readonly CurrentRegime regime;
    private readonly LongMemory? memory;
    private readonly SeriesIncidents incidents;
    private readonly LevelTracker level;
    private ChangeClassifier classifier;
    private bool isWarm;
    private bool isLearningSeason;
    private bool hasNewRules;
    private long filledUntil;
    private DateTime? lastChangeTime;

    /// <summary>For a series whose next value has the index.</summary>
    public SeriesPipeline(DetectionSettings settings, long index)
    {
        (this.settings, record) = (settings, new SeriesRecord(index));
        season = settings.Season is { } cycle ? new SeasonalScale(cycle, settings.TimeZone) : null;
        regime = new CurrentRegime(settings, record);
        memory = (settings.Detectors & DetectorKinds.Memory) == 0 ? null : LongMemory.For(settings.Profile, settings, record);
        incidents = new SeriesIncidents(settings, record, regime, season, memory);
        level = new LevelTracker(record, regime, incidents.Level);
    }

    public SeriesRecord Record => record;

    public SeriesIncidents Incidents => incidents;

    public SpreadHistory? Spread => IsWatched ? memory?.ToHistory() : null;

    private bool IsWatched => isWarm && !isLearningSeason;

    /// <summary>The rank detectors run on a steady series, and to the end of any incident of their own.</summary>
    private bool NeedsRanks => incidents.Spread.Incident is { } open ? open is RegimeIncident : memory is null || (memory.IsSteady && settings.Detectors != DetectorKinds.Memory);

    public void Add(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        ApplyNewRules(events);
        var repeatsBefore = record.Repeats;
        var seasonalScale = Prepare(value, time);
        if (IsWarmingUp())
        {
            return;
        }

        var isRanked = FollowRepeats(repeatsBefore, events);
        if (incidents.Flatline.IsStuck)
        {
            return;
        }

        Remember(events);
        var isRefitted = incidents.Spread.Incident is { } open && incidents.FollowSpread(open, isRanked, seasonalScale, events);
        if (isRanked && !isRefitted)
        {
            Rank(seasonalScale, events);
        }

        if (NeedsRanks != regime.IsRanking)
        {
            regime.SetRanking(NeedsRanks);
        }
    }

    public void ApplyNewRules(ICollection<ChangeEvent> events)
    {
        if (hasNewRules)
        {
            hasNewRules = false;
            incidents.ApplyRules(events);
        }
    }

    public SeriesStatus Complete(SeriesStatus status) => !IsWatched ? status : status with
    {
        State = incidents.Open.Count == 0 ? SeriesState.Calm : SeriesState.Changed,
        LastChangeTime = lastChangeTime,
        IsRestless = !memory?.IsSteady,
        VarianceRatio = Comparison.Figure(
            incidents.Flatline.IsStuck ? 0 : regime.IsRanking || memory is null ? regime.Recent.Variance * Math.Pow(incidents.RegimeChanges.Growth, 2) : memory.VarianceRatio),
        Kurtosis = Comparison.Figure(regime.Recent.Kurtosis),
        VariancePValue = Comparison.Figure(regime.PValues.Variance),
        KurtosisPValue = Comparison.Figure(regime.PValues.Kurtosis),
    };

    /// <summary>Moves the state, which was saved under a profile. Returns whether that holds a memory that serves the settings.</summary>
    public bool Transfer(StateCodec codec, Profile profile)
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
            incidents.Transfer(codec);
        }

        if (codec.Layout < 2)
        {
            hasNewRules = true;
            return false;
        }

        var rules = settings.Paging.Checksum();
        hasNewRules = codec.Flag(hasNewRules) | (codec.Pass(rules) != rules);
        incidents.SetMuted(codec.Flag(incidents.IsMuted));
        codec.Value(ref filledUntil);
        var serves = memory is not null && profile == settings.Profile;
        var isSaved = codec.Flag(memory is not null && IsWatched);
        if (isSaved)
        {
            (serves ? memory! : LongMemory.For(profile, settings, record)).Transfer(codec);
        }

        return isSaved && serves;
    }

    /// <summary>Makes restored state follow the settings. Evidence that was gathered under another profile means nothing.</summary>
    public void Reopen(bool hasSameProfile, bool hasMemory)
    {
        if (isWarm && hasSameProfile)
        {
            regime.Calibrate();
        }
        else if (isWarm)
        {
            regime.Rewind();
        }

        if (IsWatched && !hasMemory)
        {
            RebuildMemory();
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
        if (IsWatched)
        {
            memory?.Start(regime.Since, record.Count, regime.Baseline.LocationScale.Deviation);
        }

        return true;
    }

    /// <summary>Follows runs of equal values, and says whether the value is ranked: it is not if it is held, or ends a flatline.</summary>
    private bool FollowRepeats(long repeatsBefore, ICollection<ChangeEvent> events)
    {
        if (record.Repeats == 0 && repeatsBefore == 0)
        {
            return true;
        }

        var wasStuck = incidents.Flatline.IsStuck;
        if (record.Repeats == 0)
        {
            incidents.Flatline.EndRun(repeatsBefore, events);
            if (wasStuck)
            {
                memory?.Resume();
            }

            return !wasStuck;
        }

        if (!isLearningSeason)
        {
            var wasReported = incidents.Flatline.IsReported;
            incidents.Flatline.Repeat(events);
            lastChangeTime = incidents.Flatline.IsReported && !wasReported ? record.TimeAt(record.Count - record.Repeats) : lastChangeTime;
        }

        return !regime.Baseline.Ties.DropsRepeats;
    }

    private void Remember(ICollection<ChangeEvent> events)
    {
        if (incidents.Level.IsFollowing)
        {
            incidents.Level.Follow(events);
        }

        if (memory is null || isLearningSeason)
        {
            return;
        }

        if (memory.Add() && incidents.MemoryChanges!.Take(events) is { } start)
        {
            lastChangeTime = record.TimeAt(start);
        }

        if (!regime.IsRanking && !incidents.Level.IsFollowing && memory.NewLevel is var (usual, present, since))
        {
            incidents.Level.Take(since, usual, present, DetectorKinds.Memory, events);
        }
    }

    private void Rank(double seasonalScale, ICollection<ChangeEvent> events)
    {
        var isAlarmed = regime.Add(seasonalScale, out var residual);

        // A change must not be learnt as part of the cycle, unless a string of them shows that the cycle itself has changed.
        if (season is not null && !incidents.IsMuted && (incidents.Spread.Incident is null || incidents.RegimeChanges.IsRelapsing))
        {
            season.Observe(residual, isOutdated: incidents.RegimeChanges.IsRelapsing);
        }

        if (isLearningSeason && season is { IsKnown: true })
        {
            // Earlier values were scaled by a cycle that was still unknown.
            isLearningSeason = false;
            memory?.Start(record.LatestIndex, record.Count, regime.Baseline.LocationScale.Deviation);
            regime.Begin(record.LatestIndex);
        }
        else if (isAlarmed && !isLearningSeason)
        {
            Classify(regime.Alarm, events);
        }
        else if (regime.IsRefitDue)
        {
            Refit(events);
        }
    }

    private void Classify(Alarm alarm, ICollection<ChangeEvent> events)
    {
        // A run may yet turn out to be a flatline, and the memory may have just been quicker.
        if (record.Repeats > 0 || incidents.Spread.Incident is MemoryIncident || SkipsFilledGap())
        {
            return;
        }

        var finding = classifier.Explain(alarm, record, regime);
        if (finding is SpreadChange change)
        {
            lastChangeTime = incidents.RegimeChanges.Take(change, alarm.Spread, events) ? record.TimeAt(change.Start) : lastChangeTime;
            return;
        }

        if (finding is LevelShift shift)
        {
            level.Take(shift, alarm, events);
            incidents.RegimeChanges.Review(null, events);
        }
        else if (finding is NoChange)
        {
            regime.Dismiss(alarm);
        }

        if (finding is not null && !incidents.IsMuted)
        {
            memory?.Steadiness.CountMisfit();
        }
    }

    private bool SkipsFilledGap()
    {
        var earliest = Math.Max(record.Count - LatestFill, filledUntil + 2);
        if (FillCheck.LatestLine(record, earliest, regime.Baseline.LocationScale.Deviation) is not var (start, end) || start <= regime.Since)
        {
            return false;
        }

        filledUntil = end;
        regime.Skip(start, end);
        return true;
    }

    /// <summary>The baseline stays as it is while the series is muted, and through an incident of the memory, so that neither is learnt.</summary>
    private void Refit(ICollection<ChangeEvent> events)
    {
        var (open, values) = (incidents.Spread.Incident, regime.SinceFit);
        if (open is MemoryIncident || (open is null && incidents.IsMuted && IsWatched))
        {
            return;
        }

        regime.Refit();
        if (open is null && IsWatched && !regime.IsSuspicious)
        {
            memory?.TakeFit(regime.Clustering, values);
        }

        incidents.RegimeChanges.Review(null, events);
    }

    /// <summary>Learns the retained values, up to a run that is under way, and up to the open incident if enough lie before it.</summary>
    private void RebuildMemory()
    {
        var moving = Math.Max(record.FirstIndex + 1, record.Count - record.Repeats);
        var start = incidents.Spread.Incident?.Latest.ChangeIndex ?? moving;
        var end = start - record.FirstIndex >= CurrentRegime.WarmUp ? Math.Min(start, moving) : moving;
        var unit = regime.Baseline.LocationScale.Deviation / incidents.RegimeChanges.Growth;
        memory?.Start(record.FirstIndex, end, unit);
        memory?.TakeFit(regime.MeasureClustering(), end - record.FirstIndex);
        hasNewRules |= incidents.AdoptMemory();
    }
}
