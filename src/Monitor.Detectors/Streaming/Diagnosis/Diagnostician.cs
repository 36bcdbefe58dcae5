using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Explains an alarm by the likeliest cause, and waits for more values while two causes are close. It never raises one.</summary>
internal struct Diagnostician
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
    public Finding? Explain(Alarm alarm, SeriesRecord record, Lookout lookout, bool hasLevel)
    {
        var now = record.LatestIndex;
        doubtSince = doubtSince == 0 || now - lastAlarm > Math.Max(4 * LeastPatience, lastAlarm - doubtSince) ? now : doubtSince;
        lastAlarm = now;
        if (now < nextLook)
        {
            return null;
        }

        nextLook = now + 1 + ((now - doubtSince) / 8);
        record.Timeline.MakeRoom();
        var trace = Trace.OfRegime(record);
        lookout.Baseline.Revisit(trace);
        if (trace.Count <= Explanations.FewestBefore)
        {
            return null;
        }

        // What came before an episode that has returned cannot be the start of a new change.
        var reach = Math.Clamp(trace.Count - trace.PositionOf(record.Timeline.Since), 1, alarm.Reach);
        var found = Explanations.Of(trace, lookout.Baseline, reach, hasLevel, now > doubtSince ? trace.PositionOf(likelyStart) : null);
        likelyStart = trace.IndexAt(found.Spread.Start);
        var finding = Decide(alarm, found, trace, lookout);
        (doubtSince, nextLook) = finding is null ? (doubtSince, nextLook) : (0, 0);
        return finding;
    }

    public void Transfer(StateCodec codec) =>
        (doubtSince, lastAlarm, nextLook, likelyStart) = (codec.Pass(doubtSince), codec.Pass(lastAlarm), codec.Pass(nextLook), codec.Pass(likelyStart));

    private static SpreadChange Describe(Trace trace, Lookout lookout, ChangeKind kind, int start)
    {
        ref readonly var baseline = ref lookout.Baseline;
        var plain = baseline.Undithered(trace);
        var step = baseline.Granularity.Step / baseline.Yardstick.Deviation;
        var comparison = new Comparison(Moments.Of(plain[..start], step), Moments.Of(plain[start..], step), baseline.Yardstick.Deviation, lookout.Watch.Wandering);
        return new SpreadChange(trace.IndexAt(start), kind, comparison);
    }

    /// <summary>Whether the figures that people will read agree with the likelihood.</summary>
    private static bool IsBorneOut(SpreadChange change, SpreadEvidence evidence, Trace trace, in Baseline baseline) =>
        (change.Kind == ChangeKind.Kurtosis || change.Direction == ChangeDirection.Up == evidence.IsWider)
        && (!baseline.Model.Predicts || Roughness.BearsOut(trace, evidence.Start, change, baseline.Granularity.Step));

    private Finding? Decide(Alarm alarm, Explanations found, Trace trace, Lookout lookout)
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
                nextLook += lead > OddsOverStep ? Math.Max(2, FewestAtLevel - 1 - (trace.Count - start)) : 0;
                return Shift(trace, start, found.IsMoving ? Math.Min(start, spread.Start) : start, alarm.Spread != DetectorKinds.None || level.IsSharp);
            }

            isClear &= spread.Log - level.Alone >= OddsOverStep;
        }

        if (alarm.Spread == DetectorKinds.None)
        {
            return new NoChange();
        }

        var isOverdue = waited >= Math.Max(LeastPatience, doubtSince - trace.IndexAt(spread.Start));

        // Summed over every start, no change at all has about as much evidence as there are starts.
        var accountsForAlarm = spread.Log > Math.Min(Math.Log(trace.Count) + 1, Math.Log(lookout.Watch.RunLength) - 2);
        var change = accountsForAlarm && (isClear || isOverdue) ? Describe(trace, lookout, found.Kind, spread.Start) : null;
        return change is not null && IsBorneOut(change, spread, trace, lookout.Baseline) ? change : isOverdue ? new NoChange() : null;
    }

    private readonly LevelShift? Shift(Trace trace, int start, int stirred, bool isSharp)
    {
        var settled = Movement.Settled(trace.Residuals, start, FewestAtLevel);
        if (settled is null && lastAlarm - doubtSince < LeastPatience)
        {
            return null;
        }

        var from = settled ?? Math.Max(start, trace.Count - FewestAtLevel);
        var (before, after) = (trace.LevelOf(Math.Max(0, stirred - ValuesBeforeShift)..stirred), trace.LevelOf(from..trace.Count));
        return new LevelShift(trace.IndexAt(start), trace.IndexAt(stirred), trace.IndexAt(from), before, after, isSharp);
    }
}
