using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Incidents;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming;

/// <summary>Leads each analysed value through the stages: record, remember, follow, rank, classify.</summary>
internal sealed partial class SeriesPipeline
{
    private readonly DetectionSettings settings;
    private readonly SeriesRecord record;
    private readonly SeasonalScale? season;
    private readonly CurrentRegime regime;
    private readonly LongMemory? memory;
    private readonly SeriesIncidents incidents;
    private readonly LevelTracker level;
    private readonly bool watchesLevel;
    private ChangeClassifier classifier;
    private bool isWarm;
    private bool isLearningSeason;
    private bool hasNewRules;

    // False only while nothing is open and nothing has happened, which spares a calm value the trackers' cache lines.
    private bool isEventful = true;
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
        watchesLevel = settings.Paging.Kinds.Contains(ChangeKind.Level);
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
        if (!isWarm)
        {
            WarmUp();
            return;
        }

        var isRanked = true;
        if ((record.Repeats > 0 || repeatsBefore > 0) && IsStuck(repeatsBefore, events, out isRanked))
        {
            return;
        }

        Remember(events);
        var isRefitted = isEventful && incidents.Spread.Incident is { } open && incidents.FollowSpread(open, isRanked, seasonalScale, events);
        if (isRanked && !isRefitted)
        {
            Rank(seasonalScale, events);
        }

        if (isEventful)
        {
            Settle();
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

    /// <summary>Records the value, and returns the scale of its place in the season.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

    private void WarmUp()
    {
        isWarm = regime.CompletesWarmUp();
        isLearningSeason = season is { IsKnown: false };
        if (IsWatched)
        {
            memory?.Start(regime.Since, record.Count, regime.Baseline.LocationScale.Deviation);
        }
    }

    /// <summary>Follows a run of equal values, or its end. A value is not ranked if it is only held, or if it ends a flatline.</summary>
    private bool IsStuck(long repeatsBefore, ICollection<ChangeEvent> events, out bool isRanked)
    {
        var flatline = incidents.Flatline;
        var (wasStuck, wasReported) = (flatline.IsStuck, flatline.IsReported);
        if (record.Repeats == 0)
        {
            flatline.EndRun(repeatsBefore, events);
            if (wasStuck)
            {
                memory?.Resume();
            }
        }
        else if (!isLearningSeason)
        {
            flatline.Repeat(events);
            lastChangeTime = flatline.IsReported && !wasReported ? record.TimeAt(record.Count - record.Repeats) : lastChangeTime;
        }

        isRanked = record.Repeats == 0 ? !wasStuck : !regime.Baseline.Ties.DropsRepeats;
        return flatline.IsStuck;
    }

    private void Settle()
    {
        if (NeedsRanks != regime.IsRanking)
        {
            regime.SetRanking(NeedsRanks);
        }

        isEventful = incidents.Spread.Incident is not null || incidents.Level.IsFollowing;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Remember(ICollection<ChangeEvent> events)
    {
        if (isEventful && incidents.Level.IsFollowing)
        {
            incidents.Level.Follow(events);
        }

        if (memory is null || isLearningSeason)
        {
            return;
        }

        if (memory.Add())
        {
            isEventful = true;
            lastChangeTime = incidents.MemoryChanges!.Take(events) is { } start ? record.TimeAt(start) : lastChangeTime;
        }

        if (watchesLevel && !regime.IsRanking && !incidents.Level.IsFollowing && memory.NewLevel is var (usual, present, since))
        {
            isEventful = true;
            incidents.Level.Take(since, usual, present, DetectorKinds.Memory, events);
        }
    }
}
