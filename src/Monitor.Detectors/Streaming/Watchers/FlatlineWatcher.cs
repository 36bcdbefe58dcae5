using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Finds a run of equal values that is improbable for the series, and keeps the run out of its regime.</summary>
internal sealed partial class FlatlineWatcher(DetectionSettings settings, SeriesRecord record, CurrentRegime regime, Mode mode) : Watcher
{
    // A run must be this many times the longest usual one, since real runs have heavier tails than any model of them.
    // The factor doubles for a series with habits, and again at the value where it rests.
    private const int Margin = 2;

    private Run? open;
    private long repeats;
    private double runValue;
    private bool isReported;
    private long longestUsual;
    private long longestStuck;

    // The value of the longest usual run, such as the 0 of a night, and the longest usual run at any other value.
    private double restingValue = double.NaN;
    private long longestElsewhere;

    public override string Name => "flatline";

    /// <summary>The pipeline also calls it for the first repeat of a run.</summary>
    public override long NextLook => repeats > 0 ? 0 : long.MaxValue;

    public override Finding? Open => open is { IsClosed: false } ? open : null;

    public override void Start(Past past)
    {
    }

    public override Finding? Look()
    {
        if (record.Repeats == 0)
        {
            EndRun();
            return null;
        }

        (repeats, runValue) = (record.Repeats, record.Latest);
        if (!mode.IsWatched || isReported)
        {
            return null;
        }

        isReported = IsUnusual();

        // A long rest that is a habit pages nobody, but would still spoil the ranks.
        if (!mode.IsStuck && (isReported || (repeats >= regime.ImprobableRun && settings.LearnsHabits && regime.IsRanking)))
        {
            mode.IsStuck = true;
            regime.Suspend(record.Count - repeats);
        }

        return isReported ? new Run(record, record.Count - repeats) : null;
    }

    public override void Opened(Finding finding) => open = finding as Run ?? open;

    public override void Ended(Finding finding, ResolveReason reason)
    {
        if (finding == open && reason == ResolveReason.Accepted)
        {
            Learn(repeats);
        }
    }

    public override SeriesStatus Describe(SeriesStatus status) => mode.IsStuck ? status with { VarianceRatio = 0 } : status;

    public override void Transfer(StateCodec codec)
    {
        (repeats, runValue, isReported) = (codec.Pass(repeats), codec.Pass(runValue), codec.Flag(isReported));
        (longestUsual, longestStuck, restingValue, longestElsewhere) = (codec.Pass(longestUsual), codec.Pass(longestStuck), codec.Pass(restingValue), codec.Pass(longestElsewhere));
        open = codec.Optional(Open?.Start) is { } start ? open ?? new Run(record, start) : null;
    }

    private bool IsUnusual()
    {
        if (!settings.LearnsHabits || runValue == restingValue)
        {
            return repeats >= regime.ImprobableRun && repeats > (settings.LearnsHabits ? 4 * Margin : Margin) * longestUsual;
        }

        if (repeats >= regime.ImprobableRun && repeats > 2 * Margin * longestUsual)
        {
            return true;
        }

        // Rests at one value must not excuse a run at another. It is improbable if each further repeat had even odds.
        return !double.IsNaN(restingValue) && !mode.IsYoung && repeats > 4 * Margin * longestElsewhere
            && Math.ScaleB(1, (int)Math.Min(repeats, sbyte.MaxValue)) > Budget.RunLength(settings, record.Clock.Pace) / Budget.FlatlineShare;
    }

    private void EndRun()
    {
        if (mode.MayLearn)
        {
            // Once is no habit: what was stuck is usual only as far as an earlier run has reached too.
            Learn(!isReported || runValue == restingValue ? repeats : settings.LearnsHabits ? Math.Min(repeats, longestStuck) : 0);
            longestStuck = Math.Max(longestStuck, isReported ? repeats : 0);
        }

        (repeats, isReported) = (0, false);
        Open?.HasEnded = true;
        if (mode.IsStuck)
        {
            (mode.IsStuck, mode.ResumedAt) = (false, record.LatestIndex);
            regime.Continue();
        }
    }

    private void Learn(long usual)
    {
        if (runValue != restingValue)
        {
            longestElsewhere = Math.Max(longestElsewhere, Math.Min(usual, longestUsual));
        }

        if (usual > longestUsual)
        {
            (longestUsual, restingValue) = (usual, runValue);
        }
    }

    private sealed class Run(SeriesRecord record, long start) : Finding(ChangeKind.Flatline, null, start, DetectorKinds.None)
    {
        public override long End => HasEnded ? record.LatestIndex : record.Count;

        public override Estimate? Measure(ChangeEvent change) => Estimate.WithoutSize(change, record.Count);
    }
}
