using System.Runtime.CompilerServices;
using Monitor.Detectors.Retrospective;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>
/// Reruns the blockwise test of both moments on the steps of a process, or on returns. The published null distribution assumes a constant variance,
/// which a restless series never has, so the statistic is judged against the series' own earlier reruns.
/// </summary>
[SkipLocalsInit]
internal sealed class BlockwiseWatcher(DetectionSettings settings, SeriesRecord record, CurrentRegime regime, LongMemory? memory, Mode mode)
    : BlockWatcher(record, mode, PartLength(settings.Blockwise))
{
    private readonly BlockwiseSettings test = settings.Blockwise;
    private readonly bool ofSteps = settings.Profile != Profile.Returns;
    private readonly int partLength = PartLength(settings.Blockwise);
    private readonly int partsPerBlock = PartsPerBlock(settings.Blockwise);
    private BlockParts parts = new(PartLength(settings.Blockwise), PartsPerBlock(settings.Blockwise) * settings.Blockwise.Blocks);

    // A rerun enters the histogram when two blocks have passed, so a change does not excuse itself.
    private Ring<PerMoment<short>> waiting = new(1 + (2 * settings.Blockwise.History / settings.Blockwise.Blocks / settings.Blockwise.Every));
    private PerMoment<EarlierReruns> earlier;
    private PerMoment<double> pValues;
    private double unit;
    private long seen;
    private Novelty? alarmed;

    /// <summary>Sums for other blocks mean nothing, so the name holds the settings.</summary>
    public override string Name => $"blockwise {test.History} {test.Blocks} {test.Every} {test.Statistic}";

    public override bool DependsOnPace => ofSteps;

    private int BlockLength => partsPerBlock * partLength;

    public override void Start(Past past)
    {
        (unit, pValues[0], pValues[1]) = (past.Unit, 1, 1);
        base.Start(past);
    }

    public override Finding? Look()
    {
        var found = base.Look();
        if (Own is { } finding)
        {
            Follow(finding, 2 * Change(finding.Found) > finding.Found.Excess, BlockLength / 2);
        }

        return found;
    }

    public override Estimate Measure(GaugeFinding finding, ChangeEvent change)
    {
        var reason = $"the blocks of the last {Wording.Latest(Record, BlockLength * test.Blocks)} differ more than any in {PastOf(finding)}";
        if (finding.Kind == ChangeKind.Kurtosis)
        {
            var after = StepShape.Of(Record, Record.Count - BlockLength, Record.Count, ofSteps).Kurtosis;
            return OfKurtosis(change, finding.Found.Deviation, after, ofSteps ? "its steps" : "its returns", reason);
        }

        var now = finding.Found with { Excess = Change(finding.Found) / 2, Deviation = Deviation(parts.EstimateOf(View.BlockVariances, 0, partsPerBlock)) };
        var times = Wording.Figure(LogScale.ToNumber(now.Direction == ChangeDirection.Up ? now.Excess : -now.Excess));
        return OfVariance(change, now, $"{reason}, and the latest has {times} times the spread of the others", hasInterval: false);
    }

    public override bool ShowsNow(GaugeFinding finding) => 2 * Change(finding.Found) > finding.Found.Excess;

    public override SeriesStatus Describe(SeriesStatus status) => status with { VariancePValue = pValues[0], KurtosisPValue = pValues[1] };

    protected override void TransferReadings(StateCodec codec)
    {
        base.TransferReadings(codec);
        (earlier, pValues, unit, seen) = (codec.Pass(earlier), codec.Pass(pValues), codec.Pass(unit), codec.Pass(seen));
        parts.Transfer(codec);
        waiting.Transfer(codec);
    }

    protected override bool Add(ReadOnlySpan<double> values, long last)
    {
        parts.Add(Record, values, last, unit, ofSteps);
        (alarmed, seen) = (null, seen + partLength);
        if (seen % test.Every < partLength && parts.Count >= test.Blocks)
        {
            Rerun(last);
        }

        if (!ofSteps)
        {
            memory?.GrowTo(seen);
        }

        return alarmed is not null;
    }

    protected override Finding? Explain()
    {
        var found = alarmed!.Value;
        var start = Record.Count - BlockLength;
        if (found.View == View.BlockKurtoses)
        {
            // The finding keeps the kurtosis of the other blocks, which will have left the record when it is measured again.
            var before = StepShape.Of(Record, Record.Count - (BlockLength * test.Blocks), start, ofSteps).Kurtosis;
            var isOfLevel = ofSteps && found.Direction == ChangeDirection.Up && StepShape.Of(Record, start, Record.Count, ofSteps).IsOfLevel;
            return isOfLevel || Artefacts.Explain(Record, start, regime.Baseline) ? null : Find(ChangeKind.Kurtosis, found with { Deviation = before }, start, DetectorKinds.Blockwise);
        }

        var ofSizes = found with { View = ofSteps ? View.Step : View.Volatility, Excess = found.Excess / 2 };
        start = ChangeLocator.Locate(Record, ofSizes, Mode.Since);
        var cause = NoveltyCheck.Of(Record, regime.Baseline, ofSizes, start, BlockLength, hasSpikes: false);
        return cause == ChangeKind.Variance ? Find(ChangeKind.Variance, found, start, DetectorKinds.Blockwise) : null;
    }

    /// <summary>A part is no longer than the period of the reruns, and lies within the values that are never packed.</summary>
    private static int PartsPerBlock(BlockwiseSettings test) => 1 + (((test.History / test.Blocks) - 1) / Math.Min(test.Every, ValueRing.Unpacked - 1));

    private static int PartLength(BlockwiseSettings test) => test.History / test.Blocks / PartsPerBlock(test);

    private void Rerun(long last)
    {
        // Blocks are shorter until the history has filled.
        var perBlock = parts.Count / test.Blocks;
        var readings = default(PerMoment<short>);
        Span<double> estimates = stackalloc double[test.Blocks];
        for (var moment = 0; moment < Gauges.OfBlocks.Length; moment++)
        {
            var gauge = Gauges.OfBlocks[moment];
            for (var block = 0; block < estimates.Length; block++)
            {
                estimates[block] = parts.EstimateOf(gauge.View, block, perBlock);
            }

            readings[moment] = (short)LogScale.Of((float)Disagreement(estimates));
            pValues[moment] = earlier[moment].PValue(readings[moment]);
            if (memory is not null && perBlock == partsPerBlock)
            {
                var advances = seen % BlockLength < Math.Max(test.Every, partLength);
                var isNews = memory.Add(gauge, readings[moment], last, Mode.MayLearn, advances) > 0;
                alarmed ??= isNews && MayAlarm ? LatestOutlier(gauge, estimates) : null;
            }
        }

        var hasWaited = waiting.Count;
        var due = hasWaited > 0 ? waiting.Ago(hasWaited - 1) : default;
        waiting.Add(readings);
        if (waiting.Count == hasWaited && Mode.MayLearn)
        {
            earlier[0].Add(due[0]);
            earlier[1].Add(due[1]);
        }
    }

    /// <summary>On a steady series the test runs on the ranks, where its null distribution is exact. An open incident already tells of unlike blocks.</summary>
    private bool MayAlarm => settings.Detectors.HasFlag(DetectorKinds.Blockwise) && !Mode.IsRanked && Mode.Trouble is null && Record.Repeats < Block.Length;

    /// <summary>The statistic of the estimates over their mean, so that it has no unit.</summary>
    private double Disagreement(ReadOnlySpan<double> estimates)
    {
        Span<double> relative = stackalloc double[estimates.Length];
        var mean = double.Epsilon;
        foreach (var estimate in estimates)
        {
            mean += estimate / estimates.Length;
        }

        for (var block = 0; block < relative.Length; block++)
        {
            relative[block] = Alarms.BlockwiseNull.AsCompared(test.Statistic, estimates[block] / mean);
        }

        return BlockStatistics.Disagreement(test.Statistic, relative);
    }

    /// <summary>The change of the latest block, if it is further from the others than they are from each other.</summary>
    private Novelty? LatestOutlier(Gauge gauge, Span<double> estimates)
    {
        estimates[1..].Sort();
        var (latest, lowest, highest) = (LogScale.Of((float)estimates[0]), LogScale.Of((float)estimates[1]), LogScale.Of((float)estimates[^1]));
        var usual = LogScale.Of((float)estimates[(estimates.Length + 1) / 2]);
        if (estimates[0] == 0 || Math.Max(latest - highest, lowest - latest) <= highest - lowest)
        {
            return null;
        }

        var direction = latest > usual ? ChangeDirection.Up : ChangeDirection.Down;
        return new Novelty(gauge.Key, gauge.View, direction, BlockLength, usual, Math.Abs(latest - usual), Deviation(estimates[0]));
    }

    /// <summary>How far the latest block's estimate is from that of the blocks before the finding, in ticks and in its direction.</summary>
    private int Change(in Novelty found) =>
        (found.Direction == ChangeDirection.Up ? 1 : -1) * (LogScale.Of((float)parts.EstimateOf(found.View, 0, partsPerBlock)) - found.Usual);

    /// <summary>The standard deviation of normal noise whose sizes have the squared mean.</summary>
    private double Deviation(double squaredMean) => unit * Math.Sqrt(squaredMean * Math.PI / (ofSteps ? 4 : 2));

    /// <summary>The variance first, and then the kurtosis.</summary>
    [InlineArray(2)]
    private struct PerMoment<T>
    {
        private T first;
    }
}
