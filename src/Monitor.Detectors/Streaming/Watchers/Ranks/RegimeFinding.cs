using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>A change of regime, followed against the baseline that the series has left.</summary>
internal sealed class RegimeFinding : Finding
{
    // On a restless series, a cause is only corrected within this many values.
    private const int LatestCorrection = 500;

    // The standard errors of a ratio of variances that a false alarm may still show.
    private const double ErrorsOfChance = 4;

    private readonly RankWatcher watcher;
    private FrozenBaseline frozen;

    // The latest comparison with the old baseline, and a further change of regime that the detectors have just found.
    private Comparison now;
    private bool isFresh;
    private (SpreadChange Change, DetectorKinds Detector, long Index)? latestLeap;

    public RegimeFinding(RankWatcher watcher, ChangeKind kind, long start, DetectorKinds detector, in FrozenBaseline frozen, Comparison comparison)
        : base(kind, comparison.Direction(kind), start, detector) => (this.watcher, this.frozen, now, isFresh) = (watcher, frozen, comparison, true);

    public RegimeFinding(RankWatcher watcher, ChangeKind kind, ChangeDirection direction, long start, DetectorKinds detector)
        : base(kind, direction, start, detector) => this.watcher = watcher;

    public ref FrozenBaseline Frozen => ref frozen;

    /// <summary>Whether it counts against the series' steadiness, which a correction or an escalation does not.</summary>
    public bool IsNewChange { get; init; }

    /// <summary>The largest factor that it has shown, if it is a fall in variance.</summary>
    public double LargestFall { get; set; }

    public override long End => frozen.End;

    public override bool CanEscalate => Kind == ChangeKind.Variance;

    /// <summary>Independent readings have the same spread at any pace, and returns are already scaled by their gaps.</summary>
    public override bool DependsOnPace => watcher.Settings.Profile != Profile.Returns && (watcher.Settings.Transform != Transform.None || frozen.Predicts);

    public override (double Before, double After)? Normals =>
        Kind == ChangeKind.Variance && watcher.Settings.LearnsHabits ? (frozen.Deviation, watcher.Regime.Baseline.LocationScale.Deviation) : null;

    private ChangeDirection Way => Direction.GetValueOrDefault();

    private SpreadChange? Leap => latestLeap?.Index == watcher.Record.LatestIndex ? latestLeap.Value.Change : null;

    public static RegimeFinding? Transfer(StateCodec codec, RankWatcher watcher, RegimeFinding? finding)
    {
        if (codec.Optional(finding?.Start) is not { } start)
        {
            return null;
        }

        var (kind, direction, detector) = (codec.Pass(finding?.Kind ?? 0), codec.Pass(finding?.Direction ?? 0), codec.Pass(finding?.Detector ?? 0));
        finding ??= new RegimeFinding(watcher, kind, direction, start, detector);
        finding.LargestFall = codec.Pass(finding.LargestFall);
        finding.frozen.Transfer(codec);
        return finding;
    }

    public void TakeLeap(SpreadChange change, DetectorKinds detector) => (latestLeap, IsReviewDue) = ((change, detector, watcher.Record.LatestIndex), true);

    public override Estimate? Measure(ChangeEvent change)
    {
        var since = isFresh ? Start : watcher.Regime.Since;
        if ((isFresh ? now : frozen.Compare(watcher.Regime, since, watcher.Record.Count)) is not { } comparison)
        {
            return null;
        }

        (now, isFresh) = (comparison, false);
        LargestFall = (Kind, Way) is (ChangeKind.Variance, ChangeDirection.Down) ? Math.Max(LargestFall, now.Factor(Kind, Way)) : 0;

        // The test of recovery is slow to give up a slight change, so a false alarm ends when its own figures deny it.
        HasEnded = Kind == ChangeKind.Variance && since == Start && now.After.Count >= 2 * Estimate.FewestToTrust
            && now.Factor(Kind, Way) < Estimate.Distinct && now.LeastFactor(Kind, Way) < 1;
        var hasOtherTails = Kind == ChangeKind.Variance && Leap?.Kind == ChangeKind.Kurtosis && watcher.Mode.IsSteady;
        return Estimate.Of(change, now, since) with { HasLeapt = Leap?.Kind == Kind && Leap.Direction == Way, OtherMoment = hasOtherTails ? Leap!.Direction : null };
    }

    public override Estimate? MeasureEpisode(ChangeEvent change) =>
        (HasEnded ? frozen.Compare(watcher.Regime, Start, End) : frozen.Compare(watcher.Regime, watcher.Regime.Since, watcher.Record.Count)) is { } whole ? Estimate.Of(change, whole, Start) : null;

    public override bool StaysWithin(double normal, in Estimate now)
    {
        var factor = Math.Pow(Way == ChangeDirection.Up ? normal / frozen.Deviation : frozen.Deviation / normal, 2);
        return factor >= Estimate.Distinct && now.Least < factor * Estimate.Distinct;
    }

    /// <summary>On a steady series the ranks follow their own finding best, and on any they say whether the tails are its cause.</summary>
    public override bool Covers(Finding other, in Estimate ofOther) =>
        other is not RegimeFinding && other.Direction == Direction && (watcher.Mode.IsSteady || other.Kind == ChangeKind.Kurtosis);

    public override Finding? Correction()
    {
        if (Kind == ChangeKind.Variance && MayBlameTails() && TailsAreTheCause())
        {
            return Successor(ChangeKind.Kurtosis, isNewChange: false);
        }

        if (Leap is { Kind: ChangeKind.Variance } leap && (Kind, Way, leap.Direction) is (ChangeKind.Variance, ChangeDirection.Up, ChangeDirection.Up) && IsNothingBefore(leap))
        {
            return Successor(Kind, isNewChange: false);
        }

        // On a restless series only the long memory may find other trouble.
        return watcher.Mode.IsSteady && VarianceIsOtherTrouble() ? Successor(ChangeKind.Variance, isNewChange: true) : null;
    }

    public override Finding Escalation() => Successor(Kind, isNewChange: false);

    /// <summary>Whether the values up to a leap were hardly changed after all, so that the leap is the first real trouble.</summary>
    private bool IsNothingBefore(SpreadChange leap)
    {
        var isFirstLeap = leap.Comparison.Before.Count + Baseline.FewestToFit > Math.Min(SeriesRecord.Capacity, leap.Start - Start);

        // Against a short baseline, chance alone can keep a false alarm open.
        var byChance = 1 + (ErrorsOfChance * Math.Sqrt((2.0 / now.Before.Count) + (2.0 / leap.Comparison.Before.Count)));
        var hardly = Math.Clamp(byChance, Estimate.Distinct, Estimate.Marked);
        return isFirstLeap && now.Factor(Kind, Way) / leap.Comparison.Factor(Kind, Way) < hardly && now.LeastFactor(Kind, Way) > 1;
    }

    private RegimeFinding Successor(ChangeKind kind, bool isNewChange) =>
        new(watcher, kind, Math.Max(watcher.Regime.Since, watcher.Record.FirstIndex), Leap is null ? Detector : latestLeap!.Value.Detector, frozen, now) { IsNewChange = isNewChange };

    /// <summary>Large values that come together are a burst, not a tail.</summary>
    private bool MayBlameTails() => (watcher.Mode.IsSteady || watcher.Record.Count - Start < LatestCorrection) && watcher.Regime.Clustering < Steadiness.Clustered;

    /// <summary>The tails are the true cause once the variance shows no clear change.</summary>
    private bool TailsAreTheCause()
    {
        var direction = now.Direction(ChangeKind.Kurtosis);
        var mayBeBurst = Way == ChangeDirection.Up && now.After.Count < 2 * Estimate.FewestToTrust;
        var factor = Leap?.Kind == ChangeKind.Kurtosis ? now.Factor(ChangeKind.Kurtosis, direction) : direction == ChangeDirection.Up && !mayBeBurst ? now.LeastGrowthOfKurtosis : 0;
        return now.LeastFactor(ChangeKind.Variance, Way) < 1 && factor >= Estimate.Distinct;
    }

    private bool VarianceIsOtherTrouble()
    {
        var direction = now.Direction(ChangeKind.Variance);
        var factor = now.Factor(ChangeKind.Variance, direction);

        // Heavier tails raise the variance too, which is no second change while they last.
        var isOther = Kind == ChangeKind.Variance ? direction != Way : Leap?.Kind == ChangeKind.Variance || now.Factor(Kind, Way) < Estimate.Distinct;
        var isSwing = direction == ChangeDirection.Down && watcher.Mode.HasPaged && watcher.Relapses.HasSeenFall(factor);

        // A leap whose greater part lies beyond the old baseline is no return to it, however few its values are.
        var hasLeaptBeyond = Leap is { Kind: ChangeKind.Variance } leap && leap.Direction == direction
            && factor >= Math.Max(Estimate.Marked, Math.Sqrt(leap.Comparison.Factor(ChangeKind.Variance, direction)));

        // Otherwise a return is far likelier than the opposite change, which a few values can suggest by chance.
        var hasEnoughValues = Kind != ChangeKind.Variance || now.After.Count >= Estimate.FewestToTrust;
        return isOther && !isSwing && (hasLeaptBeyond || (hasEnoughValues && now.LeastFactor(ChangeKind.Variance, direction) >= Estimate.Distinct));
    }
}
