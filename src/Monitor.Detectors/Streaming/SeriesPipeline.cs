using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Incidents;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming;

/// <summary>Records each analysed value, shows it to the watchers whose turn it is, and hands their findings to the tracker.</summary>
internal sealed partial class SeriesPipeline
{
    private readonly DetectionSettings settings;
    private readonly SeriesRecord record;
    private readonly SeasonalScale? season;
    private readonly GapScale? gaps;
    private readonly CurrentRegime regime;
    private readonly LongMemory? memory;
    private readonly Mode mode;
    private readonly FlatlineWatcher flatline;
    private readonly RankWatcher ranks;
    private readonly Watcher[] watchers;
    private readonly IncidentTracker tracker;
    private bool isWarm;
    private bool hasNewRules;

    // The counts of values at which the watchers and the tracker next look, and the soonest of those. Most values touch no watcher's cache lines.
    private Turns turns;
    private long flatlinesTurn;
    private long soonestOfTurns;
    private long ranksTurn;
    private long trackersTurn;
    private long soonest;

    /// <summary>For a series whose next value has the index.</summary>
    public SeriesPipeline(DetectionSettings settings, long index)
    {
        (this.settings, record) = (settings, new SeriesRecord(index, settings.Season is not null));
        season = settings.Season is { } cycle ? new SeasonalScale(cycle, settings.TimeZone) : null;
        gaps = settings.Profile == Profile.Returns ? new GapScale() : null;
        regime = new CurrentRegime(settings, record);
        memory = settings.LearnsHabits ? new LongMemory(settings, record) : null;
        mode = new Mode(settings, record);
        var level = new LevelWatcher(settings, record, mode);
        flatline = new FlatlineWatcher(settings, record, regime, mode);
        ranks = new RankWatcher(settings, record, regime, season, level, mode);

        // Flatlines come first, since no other watcher sees a stuck value. The ranks come last, since a later watcher's status replaces an earlier one's.
        watchers = [flatline, level, .. GaugeWatchers(level), new BlockwiseWatcher(settings, record, regime, memory, mode), ranks];
        tracker = new IncidentTracker(settings, record, mode, memory, watchers);
    }

    public SeriesRecord Record => record;

    public bool IsMuted => mode.IsMuted;

    public IReadOnlyList<ChangeEvent> OpenIncidents => tracker.Open;

    /// <summary>Asks for all the memory that the next value needs at once, for a series that may be out of the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch()
    {
        if (ranksTurn == 0)
        {
            record.Prefetch();
            ranks.Prefetch();
            Cache.Prefetch(in mode.Steadiness);
            regime.Prefetch();
        }
    }

    public void Add(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        ApplyNewRules(events);
        record.Add(value, time);
        if (season is not null || gaps is not null || record.HasScales)
        {
            AddScale(value, time);
        }

        if (record.Count >= soonest || record.Repeats > 0)
        {
            Watch(events);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ApplyNewRules(ICollection<ChangeEvent> events)
    {
        if (hasNewRules)
        {
            hasNewRules = false;
            tracker.ApplyRules(events);
            Schedule();
        }
    }

    public void SetMuted(bool isMuted, ICollection<ChangeEvent> events)
    {
        (mode.IsMuted, hasNewRules) = (isMuted, hasNewRules || isMuted != mode.IsMuted);
        ApplyNewRules(events);
    }

    public void Accept(ICollection<ChangeEvent> events)
    {
        tracker.Accept(events);
        Schedule();
    }

    public void Expire(ICollection<ChangeEvent> events)
    {
        tracker.Expire(events);
        Schedule();
    }

    public SeriesStatus Describe(SeriesStatus status) => !mode.IsWatched ? status : watchers.Aggregate(
        status with
        {
            State = tracker.Open.Count == 0 ? SeriesState.Calm : SeriesState.Changed,
            LastChangeTime = tracker.LastChangeTime,
            IsRestless = memory is null ? null : !mode.IsSteady,
        },
        (known, watcher) => watcher.Describe(known));

    public SeriesHistory Describe(SeriesHistory history) =>
        mode.IsWatched && memory is not null ? watchers.Aggregate(history, (known, watcher) => watcher.Describe(known)) : history;

    private Watcher[] GaugeWatchers(LevelWatcher level)
    {
        if (gaps is not null)
        {
            var ofReturns = new ReturnTailWatcher(settings, record, mode);
            return [new StormWatcher(settings, record, gaps, ofReturns, mode), ofReturns];
        }

        if (memory is null)
        {
            return [];
        }

        var tails = new TailWatcher(record, regime, memory, mode);
        var spread = new SpreadWatcher(settings, record, regime, memory, tails, level, mode);
        return [spread, tails, new RareSpikeWatcher(record, memory, spread, mode)];
    }

    private void AddScale(double value, DateTime? time)
    {
        var code = season?.Enter(record.LatestIndex, time) ?? 0;
        if (gaps?.Add(time?.Ticks, Math.Abs(value) / ScaleCode.Decode(code), mode.MayLearn) is > 1 and var scale)
        {
            code = ScaleCode.Encode(scale * ScaleCode.Decode(code));
        }

        record.AddScale(code);
    }

    /// <summary>The flatlines and the ranks may look at every value, so they are called without the search for whose turn it is.</summary>
    private void Watch(ICollection<ChangeEvent> events)
    {
        if (!mode.IsWatched)
        {
            WarmUp();
            return;
        }

        // A finding, or the end of a flatline, can change whose turn it is.
        var (count, areTurnsStale) = (record.Count, false);
        if (count >= flatlinesTurn || record.Repeats > 0)
        {
            var wasStuck = mode.IsStuck;
            areTurnsStale = Take(flatline.Look(), events) || wasStuck != mode.IsStuck;
            flatlinesTurn = flatline.NextLook;
        }

        if (count >= soonestOfTurns && !mode.IsStuck)
        {
            areTurnsStale = LookInTurn(areTurnsStale, events);
        }

        if (count >= ranksTurn && !mode.IsStuck && (!areTurnsStale || count >= ranks.NextLook))
        {
            areTurnsStale |= Take(ranks.Look(), events);
            ranksTurn = ranks.NextLook;
        }

        if ((areTurnsStale || count >= trackersTurn) && (tracker.Follow(events) || areTurnsStale))
        {
            Schedule();
        }

        FindSoonest();
    }

    /// <summary>For the watchers between the first and the last. Says whether the turns are stale now.</summary>
    private bool LookInTurn(bool areTurnsStale, ICollection<ChangeEvent> events)
    {
        var (count, next) = (record.Count, long.MaxValue);
        for (var i = 1; i < watchers.Length - 1; i++)
        {
            if (count >= turns[i] && watchers[i] is var watcher && (!areTurnsStale || count >= watcher.NextLook))
            {
                areTurnsStale |= Take(watcher.Look(), events);
                turns[i] = watcher.NextLook;
            }

            next = Math.Min(next, turns[i]);
        }

        soonestOfTurns = next;
        return areTurnsStale;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Take(Finding? finding, ICollection<ChangeEvent> events)
    {
        if (finding is not null)
        {
            tracker.Take(finding, events);
        }

        return finding is not null;
    }

    private void Schedule()
    {
        (flatlinesTurn, soonestOfTurns, ranksTurn, trackersTurn) = (flatline.NextLook, long.MaxValue, ranks.NextLook, mode.IsWatched ? tracker.NextLook : 0);
        for (var i = 1; i < watchers.Length - 1; i++)
        {
            soonestOfTurns = Math.Min(soonestOfTurns, turns[i] = watchers[i].NextLook);
        }

        FindSoonest();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void FindSoonest() => soonest = Math.Min(Math.Min(flatlinesTurn, soonestOfTurns), Math.Min(ranksTurn, trackersTurn));

    /// <summary>A series warms up, and then learns its season if it has one. A muted one learns nothing, so its warm-up begins when the mute ends.</summary>
    private void WarmUp()
    {
        if (isWarm)
        {
            flatline.Look();
            ranks.Look();
        }
        else if (mode.IsMuted)
        {
            regime.RestartWarmUp();
        }
        else if (regime.CompletesWarmUp())
        {
            isWarm = true;
            mode.IsWatched = season is not { IsKnown: false };
        }

        var unit = regime.Baseline.LocationScale.Deviation;
        if (isWarm && !mode.IsWatched && season is { IsKnown: true })
        {
            // Earlier values were scaled by a cycle that was still unknown.
            regime.Begin(record.LatestIndex);
            mode.IsWatched = true;
        }

        if (mode.IsWatched)
        {
            mode.Since = regime.Since;
            Start(watchers, new Past(regime.Since, record.Count, unit));
        }
    }

    private void Start(IEnumerable<Watcher> fresh, Past past)
    {
        foreach (var watcher in fresh)
        {
            watcher.Start(past);
        }

        Schedule();
    }

    /// <summary>Room for every watcher.</summary>
    [InlineArray(8)]
    private struct Turns
    {
        private long first;
    }
}
