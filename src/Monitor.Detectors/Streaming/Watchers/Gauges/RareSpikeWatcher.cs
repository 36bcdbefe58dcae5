using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Finds rare spikes that set in on a steady process. The ranks ignore how far a spike goes, and the gauges of the tails need more of them.</summary>
internal sealed partial class RareSpikeWatcher(SeriesRecord record, LongMemory memory, SpreadWatcher spread, Mode mode) : BlockWatcher(record, mode, Block.Length)
{
    private SpikeOnset onset;
    private Aging aging;
    private double unit;
    private long since;

    public override string Name => "rare spikes";

    public override void Start(Past past)
    {
        (unit, since) = (past.Unit, past.From);
        base.Start(past);
    }

    public override Finding? Look()
    {
        var found = base.Look();
        if (Own is { } finding)
        {
            // The spikes are over once three times as long has passed as the first few took.
            Follow(finding, onset.LatestAt == Record.LatestIndex, 3 * Math.Max(WindowSums.Length(0), finding.Found.Length));
        }

        return found;
    }

    public override Estimate Measure(GaugeFinding finding, ChangeEvent change)
    {
        var before = change.Before ?? StepShape.Of(Record, finding.Start - SeriesRecord.Capacity, Math.Max(finding.Start, Record.FirstIndex + 1), ofSteps: true).Kurtosis;
        var after = StepShape.Of(Record, finding.Start, Record.Count, ofSteps: true).Kurtosis;
        return OfKurtosis(change, before, after, "its steps", $"spikes keep coming, the latest {Wording.Figure(onset.LatestSize)} times a typical one");
    }

    public override void Ended(Finding finding, ResolveReason reason)
    {
        base.Ended(finding, reason);
        if (finding.Kind == ChangeKind.Variance && reason == ResolveReason.Accepted)
        {
            // Spikes are measured against typical ones, and those of the old spread say nothing about the new.
            (onset, aging, since) = (default, default, Record.LatestIndex);
        }
        else if (finding.HasSize)
        {
            onset.Restart(reason == ResolveReason.Accepted || (finding.Kind == ChangeKind.Kurtosis && Mode.IsYoung));
        }
    }

    protected override void TransferReadings(StateCodec codec)
    {
        base.TransferReadings(codec);
        (unit, aging, since) = (codec.Pass(unit), codec.Pass(aging), codec.Pass(since));
        onset.Transfer(codec);
    }

    protected override bool Add(ReadOnlySpan<double> values, long last)
    {
        if (!Mode.IsSteady && Own is null)
        {
            return false;
        }

        var isNew = onset.Add(Block.LargestSpike(Record, values, last, unit), last, Mode.MayLearn, Math.Max(1, memory.Caution));
        if (aging.IsQuarterOlder(last - since) && Mode.Trouble?.Kind != ChangeKind.Kurtosis)
        {
            onset.Age();
        }

        if (aging.EndsEpoch(last - since, Record))
        {
            onset.Fade();
        }

        return isNew;
    }

    /// <summary>A wider spread brings larger spikes too.</summary>
    protected override Finding? Explain()
    {
        if (!Mode.IsSteady || Mode.IsIn(ChangeKind.Variance, ChangeDirection.Up) || spread.HasGrownRougher)
        {
            return null;
        }

        var length = (int)Math.Min(LongMemory.LongCalm, Record.LatestIndex - onset.FirstAt + Block.Length);
        return Find(ChangeKind.Kurtosis, new Novelty(0, View.Spikes, ChangeDirection.Up, length, 0, 0, 0), onset.FirstAt - Block.Length, DetectorKinds.Memory);
    }
}
