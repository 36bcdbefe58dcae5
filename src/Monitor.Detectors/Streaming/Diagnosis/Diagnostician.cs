using Monitor.Detectors.Streaming.Preparation;
using Monitor.Detectors.Streaming.Scoring;
using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watching;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Explains an alarm by the likeliest cause, and waits for more values while two causes are close. It never raises one.</summary>
internal struct Diagnostician
{
    // The values that must stand before a change, and that a new level must be measured on.
    private const int FewestBefore = 4;
    private const int FewestAtLevel = 12;

    // A doubt is waited out for as long again as the change has lasted, and at least this long.
    private const int LeastPatience = 32;

    // Logs of odds. Paging for a mere step is the worst mistake; naming the wrong moment is a small one.
    private const double OddsOverStep = 5;
    private const double OddsBetweenMoments = 2;
    private const double OddsOfBoth = -1;

    private const double MarkedShift = 0.5;

    private long doubtSince;
    private long lastAlarm;
    private long nextLook;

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
        var trace = Trace.OfRegime(record);
        lookout.Baseline.Revisit(trace);
        var finding = trace.Count > FewestBefore ? Weigh(alarm, trace, lookout, hasLevel) : null;
        doubtSince = finding is null ? doubtSince : 0;
        return finding;
    }

    private static Yardstick Standardise(Trace trace, int before, Span<double> measured, Span<short> bins, out Spread reference)
    {
        var yardstick = Yardstick.Of(trace.Residuals[..before]);
        yardstick.Measure(trace.Residuals, measured);
        SizeDensity.BinsOf(measured, bins);
        reference = SizeDensity.Fit(bins[..before]);
        return yardstick;
    }

    private static SpreadChange Describe(Trace trace, Lookout lookout, ChangeKind kind, int start)
    {
        var baseline = lookout.Baseline;
        var plain = baseline.Undithered(trace);
        var step = baseline.Granularity.Step / baseline.Yardstick.Deviation;
        var comparison = new Comparison(Moments.Of(plain[..start], step), Moments.Of(plain[start..], step), baseline.Yardstick.Deviation, lookout.Watch.Wandering);
        return new SpreadChange(trace.IndexAt(start), kind, comparison);
    }

    private readonly Finding? Weigh(Alarm alarm, Trace trace, Lookout lookout, bool hasLevel)
    {
        var measured = trace.Scratch(1)[..trace.Count];
        Span<short> bins = stackalloc short[trace.Count];
        var earliest = Math.Max(FewestBefore, trace.Count - alarm.Reach);
        var (before, yardstick, reference) = (Math.Max(earliest, 2 * trace.Count / 3), default(Yardstick), default(Spread));
        SpreadEvidence scale = default, shape = default;

        // The start and the distribution before it depend on each other.
        for (var round = 0; round < 2; round++)
        {
            yardstick = Standardise(trace, before, measured, bins, out reference);
            (scale, shape) = (SpreadSearch.OfScale(bins, earliest, reference), SpreadSearch.OfShape(bins, earliest, reference));
            before = Math.Max(trace.Count / 3, scale.Log >= shape.Log ? scale.Start : shape.Start);
        }

        var (kind, best) = scale.Log >= shape.Log ? (ChangeKind.Variance, scale) : (ChangeKind.Kurtosis, shape);
        var waited = lastAlarm - doubtSince;
        var isClear = Math.Abs(scale.Log - shape.Log) >= OddsBetweenMoments;
        if (hasLevel)
        {
            var level = LevelSearch.Weigh(measured, FewestBefore, lookout.Baseline.Model, reference);
            var isLevel = Math.Max(level.Alone, level.WithScale + OddsOfBoth) > best.Log;
            if (isLevel || alarm.Spread == DetectorKinds.None)
            {
                return Shift(trace, lookout.Baseline, level, yardstick, isLevel, waited >= LeastPatience);
            }

            isClear &= best.Log - level.Alone >= OddsOverStep;
        }

        var isOverdue = waited >= Math.Max(LeastPatience, doubtSince - trace.IndexAt(best.Start));
        var change = isClear || isOverdue ? Describe(trace, lookout, kind, best.Start) : null;
        return isOverdue || kind == ChangeKind.Kurtosis || change?.Direction == ChangeDirection.Up == best.IsWider ? change : null;
    }

    private static LevelShift? Shift(Trace trace, in Baseline baseline, LevelEvidence level, Yardstick yardstick, bool isLikeliest, bool isOverdue)
    {
        var settled = LevelSearch.Settled(trace.Residuals, level.Start, FewestAtLevel);
        if (!isOverdue && (settled is null || !isLikeliest))
        {
            return null;
        }

        var from = settled ?? Math.Max(level.Start, trace.Count - FewestAtLevel);
        var shift = level.Shift * yardstick.Deviation * baseline.Yardstick.Deviation;
        var isMarked = isLikeliest && level.Alone >= OddsOverStep && Math.Abs(level.Shift) >= MarkedShift;
        return new LevelShift(trace.IndexAt(level.Start), trace.IndexAt(from), baseline.Level, baseline.Level + shift, isMarked);
    }
}
