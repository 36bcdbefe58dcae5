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
    private readonly IWatcher[] watchers;
    private readonly IncidentTracker tracker;
    private bool isWarm;
    private bool hasNewRules;

    // The count at which each watcher next looks, and the soonest of them. Most values touch no watcher's cache lines.
    private Turns turns;
    private long soonest;
    private long soonestBesideRanks;
    private long trackersTurn;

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

    public void Add(double value, DateTime? time, ICollection<ChangeEvent> events)
    {
        ApplyNewRules(events);
        record.Add(value, time);
        if (season is not null || gaps is not null || record.HasScales)
        {
            AddScale(value, time);
        }

        if (record.Count >= soonestBesideRanks || record.Repeats > 0)
        {
            Watch(events);
        }
        else if (record.Count >= soonest)
        {
            Rank(events);
        }
    }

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

    private IWatcher[] GaugeWatchers(LevelWatcher level)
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

    private void Watch(ICollection<ChangeEvent> events)
    {
        if (!mode.IsWatched)
        {
            WarmUp();
            return;
        }

        var (count, wasStuck, hasFound) = (record.Count, mode.IsStuck, false);
        turns[0] = record.Repeats > 0 ? count : turns[0];
        soonest = trackersTurn;
        for (var i = 0; i < watchers.Length; i++)
        {
            // A finding, or the end of a flatline, can change whose turn it is.
            var watcher = watchers[i];
            if (count >= turns[i] && (i == 0 || (!mode.IsStuck && (!(wasStuck || hasFound) || count >= watcher.NextLook))))
            {
                if (watcher.Look() is { } finding)
                {
                    tracker.Take(finding, events);
                    hasFound = true;
                }

                turns[i] = watcher.NextLook;
            }

            (soonestBesideRanks, soonest) = (mode.IsStuck ? 0 : soonest, Math.Min(soonest, turns[i]));
        }

        if ((hasFound || wasStuck || count >= trackersTurn) && (tracker.Follow(events) || hasFound || wasStuck))
        {
            Schedule();
        }
    }

    /// <summary>Does what <see cref="Watch"/> would when it is the turn of the ranks alone, as it is for most values of a steady series.</summary>
    private void Rank(ICollection<ChangeEvent> events)
    {
        if (ranks.Look() is { } finding)
        {
            tracker.Take(finding, events);
            tracker.Follow(events);
            Schedule();
            return;
        }

        soonest = Math.Min(soonestBesideRanks, turns[watchers.Length - 1] = ranks.NextLook);
    }

    private void Schedule()
    {
        soonest = trackersTurn = mode.IsWatched ? tracker.NextLook : 0;
        for (var i = 0; i < watchers.Length; i++)
        {
            turns[i] = watchers[i].NextLook;
            (soonestBesideRanks, soonest) = (mode.IsStuck ? 0 : soonest, Math.Min(soonest, turns[i]));
        }
    }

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

    private void Start(IEnumerable<IWatcher> fresh, Past past)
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
