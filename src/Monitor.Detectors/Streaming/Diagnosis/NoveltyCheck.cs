using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Diagnosis;

/// <summary>Looks at the values behind a gauge of the spread that has passed its bar, for the right cause.</summary>
internal static class NoveltyCheck
{
    // Above this share of the whole, spikes carry a sum of squares, and one way carries a path.
    private const double DominantShare = 0.8;

    /// <summary>What has changed from the start on: the variance, the kurtosis, or nothing that is worth a page.</summary>
    /// <param name="record">The series.</param>
    /// <param name="baseline">Its latest fit.</param>
    /// <param name="found">The gauge's reading.</param>
    /// <param name="start">The index at which the change began.</param>
    /// <param name="reach">The values that the reading rests on.</param>
    /// <param name="hasSpikes">Whether spikes are known to recur. Now and then they come in a cluster, which a short stretch cannot tell from a rise.</param>
    public static ChangeKind? Of(SeriesRecord record, in Baseline baseline, in Novelty found, long start, int reach, bool hasSpikes)
    {
        var shape = StepShape.Of(record, Math.Min(start, record.Count - WindowSums.Length(hasSpikes ? 1 : 0)), record.Count, ofSteps: found.View != View.Volatility);
        if (found.Direction == ChangeDirection.Down)
        {
            // Heavier tails make the typical step smaller, by about the square of Geary's ratio, with no fall in variance.
            var ofTails = 2 * (shape.LogGeary - StepShape.LogGearyOfNormal) * LogScale.TicksPerNeper;
            return ofTails > found.Excess || Artefacts.Explain(record, record.Count - found.Length, baseline) ? null : ChangeKind.Variance;
        }

        var isRamp = found.View is View.Swing or View.SlowSwing && TrendTest.ShareOneWay(record, reach) > DominantShare;
        var hasLeftLimit = found.View == View.ForRecentPast && Artefacts.Explain(record, record.Count - WindowSums.Length(Contexts.RecentWindow), baseline);
        if (isRamp || hasLeftLimit)
        {
            return null;
        }

        // A few spikes are no rise in variance while the other steps have not doubled, and one is no trouble yet.
        var before = StepShape.Of(record, start - PlainFigures.ValuesBefore, Math.Max(start, record.FirstIndex + 1), ofSteps: true);
        var isOfSpikes = shape.ShareOfSpikes > (hasSpikes ? DominantShare / 2 : DominantShare) && shape.Bulk <= 2 * before.Bulk;
        return !isOfSpikes ? ChangeKind.Variance : shape.Spikes > 1 ? ChangeKind.Kurtosis : null;
    }
}
