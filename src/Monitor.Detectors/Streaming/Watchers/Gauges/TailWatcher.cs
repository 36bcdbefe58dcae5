using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Regimes;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Compares the tails of a process with all that it has shown: how large its recurring spikes are, and the kurtosis of its steps and of its values.</summary>
internal sealed class TailWatcher(SeriesRecord record, CurrentRegime regime, LongMemory memory, Mode mode) : BlockWatcher(record, mode, Block.Length)
{
    // A gauge of spikes reads the one that has a rank from the top, so it takes that many spikes to raise it.
    private const int RankInShortWindow = 5;
    private const int RankInLongWindow = 8;

    // The windows of the shape are each four times as long as the one before.
    private const int Windows = 3;

    // Below this there are no tails to speak of, as in the steps of a coarse scale.
    private const float UniformKurtosis = 1.8f;

    private SpikeSizes spikes;
    private PerWindow shapes;
    private double unit;

    // A value of the present quarter, from which the others are measured so that their powers keep their precision.
    private double origin;
    private (Gauge Gauge, double Excess)? alarmed;

    public override string Name => "tails";

    /// <summary>Whether spikes have recurred before, or are the open incident.</summary>
    public bool HasSpikes => AreSpikesUsual || Mode.IsIn(ChangeKind.Kurtosis, ChangeDirection.Up);

    private bool AreSpikesUsual => AreSpikes(memory[Gauges.OfSpikes[0]].Top);

    private long Age => spikes.Blocks * Block.Length;

    private static int ShortestQuarter => Gauges.Shape.Length / WindowSums.Quarters;

    public override void Start(Past past)
    {
        unit = past.Unit;
        base.Start(past);
    }

    public override Finding? Look()
    {
        var found = base.Look();
        if (Own is { } finding && Age % ShortestQuarter == 0)
        {
            // Knocks and spikes come and go, so it takes a long calm to end them.
            Follow(finding, ShowsNow(finding), Gauges.OfSpikes[^1].Length);
        }

        return found;
    }

    /// <summary>For spikes that a gauge of the spread has seen first. They are no news to a series that has had recurring spikes before.</summary>
    public Finding? FindSpikes(long start) => AreSpikesUsual ? null : Find(Gauges.OfSpikes[0], start);

    public override Estimate Measure(GaugeFinding finding, ChangeEvent change)
    {
        var gauge = GaugeOf(finding);
        if (gauge.View == View.Spikes)
        {
            var usual = memory[Gauges.Shape].Entered > 0 ? LogScale.ToNumber(memory[Gauges.Shape].Typical) : double.NaN;
            var now = StepShape.Of(Record, Math.Min(finding.Start, Record.Count - ShortestQuarter), Record.Count, ofSteps: true);
            return OfKurtosis(change, usual, now.Kurtosis, "its steps", "spikes keep coming");
        }

        var sign = gauge.Direction == ChangeDirection.Up ? 1 : -1;
        var after = Read(gauge) is { } reading ? LogScale.ToNumber(sign * reading) : double.NaN;
        var ofWhat = $"its {(gauge.View == View.PlainShape ? "values" : "steps")} in stretches of {Wording.Latest(Record, gauge.Length / WindowSums.Quarters)}";
        return OfKurtosis(change, LogScale.ToNumber(sign * memory[gauge].Typical), after, ofWhat, null);
    }

    public override bool ShowsNow(GaugeFinding finding) => Read(GaugeOf(finding)) > finding.Found.Usual;

    public override SeriesStatus Describe(SeriesStatus status) =>
        Age >= Gauges.Shape.Length && Read(Gauges.Shape) is { } reading ? status with { Kurtosis = LogScale.ToNumber(reading) } : status;

    public override SeriesHistory Describe(SeriesHistory history)
    {
        ref readonly UsualRange rises = ref memory[Gauges.Shape], falls = ref memory[Gauges.ShapeFall];
        if (rises.Entered == 0 || falls.Entered == 0)
        {
            return history;
        }

        var (values, kurtoses, shape) = (history.Values.ToArray(), new double[history.Values.Count], default(QuarterKurtoses));
        Array.Fill(kurtoses, double.NaN);
        var first = 1 + ((values.Length - 1) % ShortestQuarter);
        for (var end = first + Block.Length; end <= values.Length; end += Block.Length)
        {
            shape.Add(StepSums.Of(Record, values.AsSpan(..end), history.FirstIndex + end - 1, unit, origin).Steps);
            if ((end - first) % ShortestQuarter == 0)
            {
                shape.EndQuarter();
                var reading = end - first >= Gauges.Shape.Length ? shape.Read(ChangeDirection.Up, WindowSums.Quarters) : null;
                kurtoses.AsSpan(end - ShortestQuarter, ShortestQuarter).Fill(reading is null ? double.NaN : LogScale.ToNumber(reading.Value));
            }
        }

        return history with { Tails = new SpreadHistory(kurtoses, LogScale.ToNumber(-falls.Top), LogScale.ToNumber(rises.Top)) };
    }

    protected override void TransferReadings(StateCodec codec)
    {
        base.TransferReadings(codec);
        (unit, origin, shapes) = (codec.Pass(unit), codec.Pass(origin), codec.Pass(shapes));
        spikes.Transfer(codec);
    }

    protected override bool Add(ReadOnlySpan<double> values, long last)
    {
        origin = Age % (Gauges.Knocks.Length / WindowSums.Quarters) == 0 ? values[^1] : origin;
        var block = StepSums.Of(Record, values, last, unit, origin);
        spikes.Add(Block.LargestSpike(Record, values, last, unit), block.MeanRoot, block.MeanSize, Mode.IsCalm);
        shapes[0].Add(block.Steps);
        shapes[1].Add(block.Steps);
        shapes[2].Add(block.Values);
        alarmed = null;
        if (Age % ShortestQuarter == 0)
        {
            ReadGauges(last);
        }

        return alarmed is not null;
    }

    protected override Finding? Explain()
    {
        var gauge = alarmed!.Value.Gauge;
        if (Artefacts.Explain(Record, Record.Count - gauge.Reach, regime.Baseline))
        {
            return null;
        }

        if (gauge.View == View.Spikes)
        {
            var size = Read(gauge).GetValueOrDefault();
            return AreSpikes(size) ? Find(gauge, Record.Count - spikes.AgeOfFirst(size, gauge.Length / Block.Length)) : null;
        }

        // The shape must have changed in most of the window, or one upset has made it. And where upsets are a habit, chance brings a few in a row.
        var throughout = shapes[PlaceOf(gauge)].Read(gauge.Direction, 2);
        var bar = gauge == Gauges.Shape ? memory[gauge].Top : memory[gauge].Typical;
        var isOfLevel = gauge is { View: View.Shape, Direction: ChangeDirection.Up } && StepShape.Of(Record, Record.Count - gauge.Length, Record.Count, ofSteps: true).IsOfLevel;
        var hasTails = gauge.Direction == ChangeDirection.Down || Read(gauge) > LogScale.Of(UniformKurtosis);
        return throughout > bar && hasTails && !isOfLevel ? Find(gauge, Record.Count - gauge.Length) : null;
    }

    private static bool AreSpikes(int ticks) => ticks >= LogScale.Of((float)StepShape.SmallestSpike);

    private static Gauge GaugeOf(GaugeFinding finding) => Gauges.WithKey(finding.Found.Gauge) ?? Gauges.OfSpikes[^1];

    private static int PlaceOf(Gauge shape) => (shape.Window - Gauges.Shape.Window) / 2;

    private void ReadGauges(long last)
    {
        for (var place = 0; place < Windows && Age % (ShortestQuarter << (2 * place)) == 0; place++)
        {
            shapes[place].EndQuarter();
        }

        foreach (var gauge in Gauges.OfTails)
        {
            var (quarters, rest) = Math.DivRem(Age, gauge.Length / WindowSums.Quarters);
            if (rest == 0 && quarters >= WindowSums.Quarters && Read(gauge) is { } reading)
            {
                // The ranks see the shape of a steady series sooner, but not its first spikes. Noise that is added hides the tails, which makes them no lighter.
                var excess = memory.Add(gauge, reading, last, Mode.MayLearn, advances: Age % Math.Max(Gauges.Shape.Length, gauge.Length / 2) == 0);
                var mayAlarm = (!Mode.IsRanked || (gauge.View == View.Spikes && !AreSpikesUsual)) && (gauge.Direction == ChangeDirection.Up || Mode.Trouble is null);
                alarmed = mayAlarm && excess > (alarmed?.Excess ?? 0) ? (gauge, excess) : alarmed;
            }
        }
    }

    private int? Read(Gauge gauge) => gauge.View == View.Spikes
        ? spikes.Largest(gauge == Gauges.OfSpikes[0] ? RankInShortWindow : RankInLongWindow, gauge.Length / Block.Length)
        : shapes[PlaceOf(gauge)].Read(gauge.Direction, gauge == Gauges.Knocks ? 2 : gauge.IsThroughout ? 1 : WindowSums.Quarters);

    private GaugeFinding Find(Gauge gauge, long start) =>
        Find(ChangeKind.Kurtosis, new Novelty(gauge.Key, gauge.View, gauge.Direction, gauge.Length, memory[gauge].Top, 0, 0), start, DetectorKinds.Memory);

    [InlineArray(Windows)]
    private struct PerWindow
    {
        private QuarterKurtoses first;
    }
}
