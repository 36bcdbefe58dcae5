using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Ranks each value of a steady series within its regime, and explains the alarms. On a restless series it only renews the fit.</summary>
internal sealed partial class RankWatcher(DetectionSettings settings, SeriesRecord record, CurrentRegime regime, SeasonalScale? season, LevelWatcher level, Mode mode) : Watcher
{
    // How far back a filled gap may have ended and still explain an alarm.
    private const int LatestFill = 64;

    // Each neper of a rise in variance excuses this much clustering before it, since slight clustering does not explain a huge rise.
    private const double ClusteringPerNeper = 0.3;

    private ChangeClassifier classifier;
    private LevelSteps steps;
    private Relapses relapses;
    private RegimeFinding? open;
    private long filledUntil;

    public override string Name => "ranks";

    public override long NextLook => regime.IsRanking || NeedsRanks || season is not null ? 0 : regime.RefitAt;

    public override Finding? Open => Own;

    public SeriesRecord Record => record;

    public CurrentRegime Regime => regime;

    public Mode Mode => mode;

    public DetectionSettings Settings => settings;

    public ref readonly Relapses Relapses => ref relapses;

    /// <summary>The regime's standard deviation over the old baseline's during an incident.</summary>
    public double Growth => Own is { } finding ? regime.Baseline.LocationScale.Deviation / finding.Frozen.Deviation : 1;

    private RegimeFinding? Own => open is { IsClosed: false } ? open : null;

    private bool IsRelapsing => Own is not null && relapses.Count >= 2;

    /// <summary>The detectors run on a steady series, and to the end of any finding of their own.</summary>
    private bool NeedsRanks
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => mode.Trouble is null ? mode.IsRanked : mode.Trouble == open;
    }

    public override void Start(Past past)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch() => Cache.PrefetchAll(in filledUntil);

    public override Finding? Look()
    {
        // A held value is no observation, and a fit that has just been made has already seen the latest one.
        if ((record.Repeats > 0 && regime.Baseline.Ties.DropsRepeats) || regime.SinceFit == 0)
        {
            return null;
        }

        var scale = record.ScaleAt(record.LatestIndex);
        if (Own is { } finding && finding.Frozen.HasReturned(record, scale))
        {
            finding.HasEnded = true;
            return null;
        }

        var found = (regime.IsRanking || season is not null) && Rank(scale) && mode.IsWatched ? Explain(regime.Alarm) : null;
        if (found is null && regime.IsRefitDue)
        {
            Refit();
        }

        if (found is null)
        {
            Settle();
        }

        return found;
    }

    public override void Opened(Finding finding)
    {
        if (finding is RegimeFinding own)
        {
            open = own;
            own.Frozen.Begin(regime, own.Start, relapses.Begin(own.Start), own.Kind, own.Direction.GetValueOrDefault());
            if (own.IsNewChange && !own.IsFamiliar)
            {
                CountChange();
            }
        }

        Settle();
    }

    public override void Ended(Finding finding, ResolveReason reason)
    {
        if (finding is RegimeFinding own)
        {
            relapses.End(reason == ResolveReason.Returned ? own.End : record.LatestIndex, own.LargestFall);
            if (reason == ResolveReason.Returned)
            {
                regime.Resume(own.End, own.Frozen.Regime);

                // A series that has had one burst seldom stays steady.
                if (own.End - own.Start <= LongMemory.LongestBurst)
                {
                    CountChange();
                }
            }
            else if (reason == ResolveReason.Accepted && relapses.Count < 2)
            {
                season?.Rescale(regime.Baseline.LocationScale.Deviation / own.Frozen.Deviation);
            }
        }
        else if (finding.HasSize && reason == ResolveReason.Returned)
        {
            regime.Skip(finding.Start, finding.End);
        }
        else if (finding.HasSize && reason == ResolveReason.Accepted)
        {
            regime.Begin(Math.Max(finding.Start, record.FirstIndex));
        }

        if (reason != ResolveReason.Superseded)
        {
            Settle();
        }

        // A finding that is closed would keep its frozen baseline in memory.
        open = Own;
    }

    public override SeriesStatus Describe(SeriesStatus status) => regime.BlockwisePValues is not var (ofVariance, ofKurtosis) ? status : status with
    {
        VarianceRatio = mode.IsStuck ? 0 : Comparison.Figure(regime.Recent.Variance * Growth * Growth),
        Kurtosis = Comparison.Figure(regime.Recent.Kurtosis),
        VariancePValue = Comparison.Figure(ofVariance) ?? status.VariancePValue,
        KurtosisPValue = Comparison.Figure(ofKurtosis) ?? status.KurtosisPValue,
    };

    public override void Transfer(StateCodec codec)
    {
        classifier.Transfer(codec);
        steps.Transfer(codec);
        regime.Transfer(codec);
        relapses.Transfer(codec);
        codec.Value(ref filledUntil);
        open = RegimeFinding.Transfer(codec, this, Own);
    }

    /// <summary>Judges the steadiness of a series from its retained values, where saved state does not say.</summary>
    public void JudgeSteadiness(long values)
    {
        TakeFit(regime.MeasureClustering(), values);

        // A fault that has come and gone has changed the regime twice.
        for (var fault = 0; fault < (regime.ChangesRetained + 1) / 2; fault++)
        {
            mode.Steadiness.CountChange();
        }
    }

    /// <summary>Under a small budget a change is likelier a false alarm, and counts for less. Otherwise asking for more pages would give fewer.</summary>
    private void CountChange()
    {
        if (mode.MayLearn)
        {
            mode.Steadiness.CountChange(Math.Sqrt(Math.Sqrt(Math.Min(1, Budget.OverDefault(settings, record.Clock.Pace)))));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Settle()
    {
        if (NeedsRanks != regime.IsRanking)
        {
            regime.SetRanking(NeedsRanks);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Rank(double scale)
    {
        var isAlarmed = regime.Add(scale, out var residual);

        // A change must not be learnt as part of the cycle, unless a string of them shows that the cycle itself has changed.
        if (season is not null && mode.MayLearn && (mode.Trouble is null || IsRelapsing))
        {
            season.Observe(residual * season.Scale / scale, isOutdated: IsRelapsing);
        }

        return isAlarmed;
    }

    private Finding? Explain(DetectorKinds alarm)
    {
        // A run may yet turn out to be a flatline.
        if (record.Repeats > 0 || SkipsFilledGap())
        {
            return null;
        }

        var cause = classifier.Explain(alarm, record, regime);
        if (cause is SpreadChange change)
        {
            return Take(change, alarm);
        }

        Finding? found = null;
        if (cause is LevelShift shift)
        {
            // The sequential sums watch the level even where they may not page for the spread.
            var detector = alarm == DetectorKinds.None ? DetectorKinds.Sequential : alarm;
            found = steps.Take(shift, alarm, record, regime) ? level.Take(shift.Start, shift.Before, shift.After, detector) : null;
            Own?.IsReviewDue = true;
        }
        else if (cause is NoChange)
        {
            regime.Dismiss(alarm);
        }

        if (cause is not null && mode.MayLearn)
        {
            mode.Steadiness.CountMisfit();
        }

        return found;
    }

    /// <summary>Starts a regime with the change, unless the values before it prove that the series is restless.</summary>
    private RegimeFinding? Take(SpreadChange change, DetectorKinds detector)
    {
        if (mode.IsCalm && mode.JudgesSteadiness && !BearsOutSteadiness(change))
        {
            return null;
        }

        var (ended, latest) = (regime.Id, regime.Baseline);
        regime.Begin(change.Start);
        if (Own is { } finding && (mode.HasPaged || finding.Kind == change.Kind))
        {
            finding.TakeLeap(change, detector);
            return null;
        }

        return new RegimeFinding(this, change.Kind, change.Start, detector, new FrozenBaseline(regime, ended, latest), change.Comparison) { IsNewChange = true };
    }

    private bool BearsOutSteadiness(SpreadChange change)
    {
        var isAtLimit = change.Direction == ChangeDirection.Down && SaturationCheck.IsAtLimit(record, change.Start, regime.Baseline);
        var isRise = change is { Kind: ChangeKind.Variance, Direction: ChangeDirection.Up };
        var clustering = change.ClusteringBefore - (isRise ? ClusteringPerNeper * Math.Log(change.Comparison.Ratio(change.Kind)) : 0);
        return mode.Steadiness.BearsOut(isAtLimit ? double.MaxValue : clustering, (long)change.Comparison.Before.Count);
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

    /// <summary>The baseline stays as it is while the series is muted, and through another watcher's finding, so that neither is learnt.</summary>
    private void Refit()
    {
        if (Own is null && !mode.IsCalm && mode.IsWatched)
        {
            return;
        }

        var values = regime.SinceFit;
        regime.Refit();
        Own?.IsReviewDue = true;
        if (Own is null && mode.IsWatched && !regime.IsSuspicious)
        {
            TakeFit(regime.Clustering, values);
        }
    }

    /// <summary>False alarms come with the budget, and must not add up to a habit, so a change is forgotten within half a run length.</summary>
    private void TakeFit(double clustering, long values) =>
        mode.Steadiness.TakeFit(clustering, values, Math.Min(Budget.RunLength(settings, record.Clock.Pace) / 2, Aging.Epoch(record)));
}
