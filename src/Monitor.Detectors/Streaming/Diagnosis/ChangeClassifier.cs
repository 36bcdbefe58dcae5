using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Explains an alarm by the likeliest cause, and waits for more values while two causes are close. It never raises one.</summary>
internal struct ChangeClassifier
{
    // The values that a new level is measured on, and that the old one is.
    private const int FewestAtLevel = 12;
    private const int ValuesBeforeShift = 32;

    // A doubt is waited out for as long again as the change has lasted, and at least this long.
    private const int LeastPatience = 32;

    // Logs of odds. Paging for a mere step is the worst mistake; naming the wrong moment is a small one.
    private const double OddsOverStep = 4;
    private const double OddsBetweenMoments = 1;
    private const double OddsOfBoth = -1;

    // Heavier tails look like a fall in variance until one of their rare values comes, and a fall can wait.
    private const double OddsOfFall = 2;

    private long doubtSince;
    private long lastAlarm;
    private long nextLook;
    private long likelyStart;

    /// <summary>The cause of the alarm at the record's latest value, or null if it is too early to say.</summary>
    public Cause? Explain(DetectorKinds alarm, SeriesRecord record, CurrentRegime regime)
    {
        var now = record.LatestIndex;
        doubtSince = doubtSince == 0 || now - lastAlarm > Math.Max(4 * LeastPatience, lastAlarm - doubtSince) ? now : doubtSince;
        lastAlarm = now;
        if (now < nextLook)
        {
            return null;
        }

        nextLook = now + 1 + ((now - doubtSince) / 8);
        using var window = regime.ValuesToCut();
        regime.Baseline.Revisit(window);
        if (window.Count <= BayesFactors.FewestBefore)
        {
            return null;
        }

        // What came before an episode that has returned cannot be the start of a new change.
        var reach = Math.Max(1, window.Count - window.PositionOf(regime.Since));
        var found = BayesFactors.Of(window, regime.Baseline, reach, regime.HasLevel, now > doubtSince ? window.PositionOf(likelyStart) : null);
        likelyStart = window.IndexAt(found.Spread.Start);
        var cause = Decide(alarm, found, window, regime);
        (doubtSince, nextLook) = cause is null ? (doubtSince, nextLook) : (0, 0);
        return cause;
    }

    public void Transfer(StateCodec codec) =>
        (doubtSince, lastAlarm, nextLook, likelyStart) = (codec.Pass(doubtSince), codec.Pass(lastAlarm), codec.Pass(nextLook), codec.Pass(likelyStart));

    private static SpreadChange Describe(RegimeWindow window, CurrentRegime regime, ChangeKind kind, int start)
    {
        ref readonly var baseline = ref regime.Baseline;
        var plain = baseline.Undithered(window, stackalloc double[window.Count]);
        var step = baseline.Ties.Step / baseline.LocationScale.Deviation;
        var comparison = new Comparison(Moments.Of(plain[..start], step), Moments.Of(plain[start..], step), baseline.LocationScale.Deviation);
        return new SpreadChange(window.IndexAt(start), kind, comparison, ClusteringTest.Of(window, start));
    }

    /// <summary>Whether the figures that people will read agree with the likelihood.</summary>
    private static bool IsBorneOut(SpreadChange change, SpreadEvidence evidence, RegimeWindow window, in Baseline baseline) =>
        (change.Kind == ChangeKind.Kurtosis || change.Direction == ChangeDirection.Up == evidence.IsWider)
        && (!baseline.Model.Predicts || DifferenceCheck.BearsOut(window, evidence.Start, change, baseline.Ties.Step));

    private Cause? Decide(DetectorKinds alarm, BayesFactors found, RegimeWindow window, CurrentRegime regime)
    {
        var (spread, waited) = (found.Spread, lastAlarm - doubtSince);
        var isClear = Math.Abs(found.Scale.Log - found.Shape.Log) >= (found.Scale.IsWider ? OddsBetweenMoments : OddsOfFall);
        if (found.Level is { } level)
        {
            var lead = Math.Max(level.Alone, level.WithScale + OddsOfBoth) - spread.Log;
            if (lead > 0 || found.IsMoving)
            {
                // Nothing is decided before the new level can be measured, so a clear step needs no look until then.
                var start = lead > 0 ? level.Start : spread.Start;
                nextLook += lead > OddsOverStep ? Math.Max(2, FewestAtLevel - 1 - (window.Count - start)) : 0;
                return Shift(window, start, found.IsMoving ? Math.Min(start, spread.Start) : start, alarm != DetectorKinds.None || level.IsSharp);
            }

            isClear &= spread.Log - level.Alone >= OddsOverStep;
        }

        if (alarm == DetectorKinds.None)
        {
            return new NoChange();
        }

        var isOverdue = waited >= Math.Max(LeastPatience, doubtSince - window.IndexAt(spread.Start));

        // Summed over every start, no change at all has about as much evidence as there are starts.
        var accountsForAlarm = spread.Log > Math.Min(Math.Log(window.Count) + 1, Math.Log(regime.RunLength) - 2);
        var change = accountsForAlarm && (isClear || isOverdue) ? Describe(window, regime, found.Kind, spread.Start) : null;
        return change is not null && IsBorneOut(change, spread, window, regime.Baseline) ? change : isOverdue ? new NoChange() : null;
    }

    private readonly LevelShift? Shift(RegimeWindow window, int start, int stirred, bool isSharp)
    {
        var settled = TrendTest.Settled(window.Residuals, start, FewestAtLevel);
        if (settled is null && lastAlarm - doubtSince < LeastPatience)
        {
            return null;
        }

        var from = settled ?? Math.Max(start, window.Count - FewestAtLevel);
        var (before, after) = (window.LevelOf(Math.Max(0, stirred - ValuesBeforeShift)..stirred), window.LevelOf(from..window.Count));
        return new LevelShift(window.IndexAt(start), window.IndexAt(stirred), window.IndexAt(from), before, after, isSharp);
    }
}
