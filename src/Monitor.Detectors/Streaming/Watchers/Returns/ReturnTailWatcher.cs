using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>Compares the tails of the latest returns with their long-run mean.</summary>
internal sealed class ReturnTailWatcher(DetectionSettings settings, SeriesRecord record, Mode mode) : BlockWatcher(record, mode, Block.Length)
{
    // The margin on the log of Geary's ratio: the least, and what each neper of the budget adds in multiples of the ratio's own scatter.
    private const double LeastMargin = 0.13;
    private const double ScatterPerNeper = 0.7;

    private ReturnShape shape;
    private Usual geary;
    private Usual kurtosis;
    private long readings;

    public override string Name => "tails of returns";

    public override bool DependsOnPace => false;

    public double UsualKurtosis => readings > 0 ? Math.Exp(kurtosis.Mean) : double.NaN;

    /// <summary>It is wider while the long-run mean rests on few windows.</summary>
    private double Margin => LeastMargin * (1 + (ReturnShape.Length / (2.0 * readings * Block.Length)))
        + (ScatterPerNeper * geary.Scatter * Math.Max(0, LogScale.Nepers(Budget.RunLength(settings, Record.Clock.Pace) / ReturnsGauge.BaseRunLength)));

    /// <summary>The root mean square of ordinary returns over their mean size.</summary>
    public double UsualGeary => (float)Math.Exp(Math.Max(geary.Mean, StepShape.LogGearyOfNormal));

    public override Finding? Look()
    {
        var found = base.Look();
        if (Own is { } finding)
        {
            Follow(finding, Excess(finding.Found.Direction) > Margin / 3, Block.Length);
        }

        return found;
    }

    public override Estimate Measure(GaugeFinding finding, ChangeEvent change) => OfKurtosis(change, UsualKurtosis, shape.Kurtosis, "its returns over their moving scale", null);

    public override bool ShowsNow(GaugeFinding finding) => Excess(finding.Found.Direction) > Margin;

    public override void Ended(Finding finding, ResolveReason reason)
    {
        base.Ended(finding, reason);
        if (finding.Kind == ChangeKind.Kurtosis && reason == ResolveReason.Accepted && readings > 0)
        {
            // Lighter tails after this are the old normal, so the margin is that of a young series again.
            (geary, kurtosis, readings) = (geary with { Mean = shape.LogGeary }, kurtosis with { Mean = LogScale.Nepers(shape.Kurtosis) }, ReturnShape.Length / Block.Length);
        }
    }

    public override SeriesStatus Describe(SeriesStatus status) => status with { Kurtosis = Comparison.Figure(shape.Kurtosis) };

    public override SeriesHistory Describe(SeriesHistory history)
    {
        var (kurtoses, again) = (new double[Record.Held], default(ReturnShape));
        for (var i = 0; i < kurtoses.Length; i++)
        {
            AddTo(ref again, history.Values[i], Record.FirstIndex + i);
            kurtoses[i] = again.Count < ReturnShape.Length ? double.NaN : again.Kurtosis;
        }

        var reach = Math.Exp(3 * kurtosis.Scatter);
        return readings == 0 ? history : history with { Tails = new SpreadHistory(kurtoses, Math.Max(1, UsualKurtosis / reach), UsualKurtosis * reach) };
    }

    protected override void TransferReadings(StateCodec codec)
    {
        base.TransferReadings(codec);
        (shape, geary, kurtosis, readings) = (codec.Pass(shape), codec.Pass(geary), codec.Pass(kurtosis), codec.Pass(readings));
    }

    protected override bool Add(ReadOnlySpan<double> values, long last)
    {
        for (var age = Block.Length - 1; age >= 0; age--)
        {
            AddTo(ref shape, values[^(age + 1)], last - age);
        }

        if (shape.Count < ReturnShape.Length)
        {
            return false;
        }

        if (Mode.MayLearn && Mode.Trouble?.Kind != ChangeKind.Kurtosis)
        {
            var gain = 1.0 / Math.Min(++readings, LongMemory.LongCalm / Block.Length);
            (geary, kurtosis) = (geary.With(shape.LogGeary, gain), kurtosis.With(LogScale.Nepers(shape.Kurtosis), gain));
        }

        return readings > 0 && settings.LearnsHabits && Math.Abs(shape.LogGeary - geary.Mean) > LeastMargin && Math.Abs(shape.LogGeary - geary.Mean) > Margin;
    }

    protected override Finding? Explain()
    {
        var direction = shape.LogGeary > geary.Mean ? ChangeDirection.Up : ChangeDirection.Down;
        if (direction == ChangeDirection.Down && Mode.Trouble is not null)
        {
            return null;
        }

        return Find(ChangeKind.Kurtosis, new Novelty(0, View.Shape, direction, ReturnShape.Length, 0, 0, 0), Record.Count - ReturnShape.Length, DetectorKinds.Memory);
    }

    private double Excess(ChangeDirection direction) => (direction == ChangeDirection.Up ? 1 : -1) * (shape.LogGeary - geary.Mean);

    /// <summary>A price that has not moved says nothing about the tails.</summary>
    private void AddTo(ref ReturnShape moments, double value, long index)
    {
        if (value != 0)
        {
            moments.Add(RoughQuantiles.Clamp(Math.Abs(value) / Record.ScaleAt(index), 1e-290, 1e290));
        }
    }

    /// <summary>The long-run mean of a reading, and its mean distance from that.</summary>
    private readonly record struct Usual(double Mean, double Scatter)
    {
        public Usual With(double reading, double gain) => new(Mean + (gain * (reading - Mean)), gain == 1 ? 0 : Scatter + (gain * (Math.Abs(reading - Mean) - Scatter)));
    }
}
