using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Memory;

/// <summary>
/// The long memory of returns. Volatility has no ceiling and follows the market, so it is measured against that of the returns before.
/// The bars come from the series: from how far its volatility wanders, and from the tail of its returns.
/// </summary>
internal sealed class ReturnsMemory(DetectionSettings settings, SeriesRecord record) : LongMemory(settings, record, Steadiness.After(FirstProbation))
{
    // Nearly all markets cluster, so returns must first show that they do not.
    private const int FirstProbation = 1200;

    private const int Quick = 0;
    private const int Middle = 1;
    private const int Slow = 2;
    private const int Lull = ReturnsGauge.Lull;
    private const int Jump = ReturnsGauge.Jump;

    // Of a normal distribution.
    private const double DeviationPerSize = 1.2533;

    // The references and the bars move once in so many values.
    private const int Stage = 16;

    // In stages: how far the references lag, and what the quick one and the slow one remember.
    private const int Lag = 4;
    private const int StagesOfReference = 30;
    private const int StagesOfSlowReference = 120;

    // Evidence comes into force after one to two such delays, so that a change does not raise its own bar.
    private const int LongestDelay = 256;

    // While a gauge is past this share of its bar, in logarithms, a change may be building, and the references follow so many times more slowly.
    private const double Suspicious = 0.5;
    private const double Reluctance = 2.5;

    // An incident lasts while a gauge is past this share of its bar. The slow one must be further, since it trails every storm.
    private const double Lasting = 0.3;
    private const double SlowLasting = 0.8;
    private const int Calm = 20;

    // The share of its bar by which a gauge must pass the open incident.
    private const double StormAgain = 0.9;
    private const double JumpAgain = 0.15;

    // A new storm is measured against one that has eased, down to this share of the bar, over so many values.
    private const double MostEased = 0.65;
    private const int EasingValues = 32;

    // A return counts for at most so many recent ones, since a jump has its own bar.
    private const double LargestSize = 6;

    // On a steady series the rank detectors spend most of the budget.
    private const double ShareWhenSteady = 0.25;

    private ReturnsEvidence latest;
    private ReturnsEvidence next;
    private ReturnsEvidence inForce;
    private Row bars;
    private Row means;
    private Row settled;
    private Row waiting;
    private double reference;
    private double slowReference;
    private double size;
    private long stages;
    private long seen;
    private long openedAt;
    private long nextInForceAt;

    public override double VarianceRatio => Reading(Quick) * Reading(Quick);

    // Repeats are a closed market or a flatline, not calm.
    public override bool Add() => Record.Repeats == 0 && Add(Record.LatestIndex);

    public override Novelty Read(in Novelty found) => Describe(found.Gauge == Jump ? Quick : found.Gauge);

    public override bool Lasts(in Novelty found) =>
        found.Gauge == Lull ? IsPast(Lull, Lasting) : IsPast(Quick, Lasting) || IsPast(Middle, Lasting) || IsPast(Slow, SlowLasting);

    public override int CalmAfter(in Novelty found) => found.Gauge == Jump ? Calm : 2 * Calm;

    public override SpreadHistory ToHistory()
    {
        var (spreads, mean, length) = (new double[Record.Held], 0.0, ReturnsGauge.All[Quick].Length);
        for (var i = 0; i < spreads.Length; i++)
        {
            mean += (SizeAt(Record.FirstIndex + i) - mean) / Math.Min(i + 1, length / 2.0);
            spreads[i] = i < length ? double.NaN : DeviationPerSize * mean;
        }

        return new SpreadHistory(spreads, DeviationPerSize * Math.Min(reference, slowReference) / bars[Lull], DeviationPerSize * reference * bars[Quick]);
    }

    public override void BeginIncident(ChangeKind kind, ChangeDirection direction, int excess)
    {
        base.BeginIncident(kind, direction, excess);
        openedAt = Record.LatestIndex;
        for (var gauge = 0; gauge <= Jump; gauge++)
        {
            settled[gauge] = Math.Max(Reading(gauge), gauge == Jump ? 0 : bars[gauge]);
        }
    }

    public override void EndIncident(bool isAccepted)
    {
        if (Open is not null)
        {
            if (isAccepted)
            {
                (reference, slowReference, stages, latest, next) = (means[Middle], means[Middle], Lag, inForce, inForce);
            }

            // Neither the slow window nor the references may take in what has just ended.
            means[Slow] = reference;
            ((Span<double>)waiting).Fill(reference);
        }

        base.EndIncident(isAccepted);
    }

    public override void Transfer(StateCodec codec)
    {
        base.Transfer(codec);
        latest.Transfer(codec);
        next.Transfer(codec);
        inForce.Transfer(codec);
        (bars, means, settled, waiting) = (codec.Pass(bars), codec.Pass(means), codec.Pass(settled), codec.Pass(waiting));
        (reference, slowReference, size) = (codec.Pass(reference), codec.Pass(slowReference), codec.Pass(size));
        (stages, seen, openedAt, nextInForceAt) = (codec.Pass(stages), codec.Pass(seen), codec.Pass(openedAt), codec.Pass(nextInForceAt));
    }

    protected override void Recall(long from, long to, double unit)
    {
        var (count, sum) = (Math.Min(to - from, Stage * Lag), 0.0);
        for (var index = from; index < from + count; index++)
        {
            sum += Math.Min(SizeAt(index), LargestSize * unit) / count;
        }

        reference = slowReference = RoughQuantiles.Clamp(count < Stage ? unit / DeviationPerSize : Math.Max(sum, unit / 100), 1 / RegimeWindow.Largest, RegimeWindow.Largest);
        stages = Lag / 2;
        ((Span<double>)means).Fill(reference);
        ((Span<double>)waiting).Fill(reference);
        for (var index = from; index < to; index++)
        {
            Add(index);
        }
    }

    private double SizeAt(long index) => RoughQuantiles.Clamp(Math.Abs(Record.ValueAt(index)) / Record.SeasonalScaleAt(index), 1 / RegimeWindow.Largest, RegimeWindow.Largest);

    private double Reading(int gauge) => gauge switch
    {
        Quick => means[Quick] / reference,
        Lull => Math.Min(reference, slowReference) / means[ReturnsGauge.WindowOfLull],
        Jump => size / reference,
        _ => means[gauge] / slowReference,
    };

    private bool IsPast(int gauge, double share) => LogScale.Of((float)Reading(gauge)) > share * LogScale.Of((float)bars[gauge]);

    private bool Add(long index)
    {
        // The onset of a storm is evidence; all of a lasting change is not.
        var learns = !IsMuted && (Open is null || index - openedAt < Stage * Lag);
        if (seen++ % Stage == 0)
        {
            EndStage(learns);
        }

        size = SizeAt(index);
        var counted = double.MinNative(size, LargestSize * double.MaxNative(reference, means[Quick]));
        for (var window = 0; window < ReturnsGauge.Windows; window++)
        {
            means[window] += (counted - means[window]) * ReturnsGauge.All[window].Gain;
        }

        if (learns)
        {
            latest.AddReturn(double.MinNative(size / reference, bars[Jump]));
        }

        var isCalm = Open is null && size <= bars[Jump] * reference && means[Quick] <= bars[Quick] * reference
            && means[Middle] <= bars[Middle] * slowReference && means[Slow] <= bars[Slow] * slowReference && reference <= bars[Lull] * means[ReturnsGauge.WindowOfLull];
        return !isCalm && FindFurthest(index);
    }

    private bool FindFurthest(long index)
    {
        var (best, bestExcess) = (-1, 1.0);
        for (var gauge = 0; gauge <= Jump; gauge++)
        {
            var reading = Reading(gauge);
            var bar = Open == (gauge == Lull ? ChangeDirection.Down : ChangeDirection.Up) ? BarInIncident(gauge, reading, index) : bars[gauge];
            (best, bestExcess) = reading > bestExcess * bar ? (gauge, reading / bar) : (best, bestExcess);
        }

        Found = best >= 0 ? Describe(best) : Found;
        return best >= 0;
    }

    /// <summary>Volatility goes on wandering during an incident, so worse trouble must also be nearly as rare as the first was.</summary>
    private double BarInIncident(int gauge, double reading, long index)
    {
        var bar = Math.Max(bars[gauge], settled[gauge] * Math.Max(Math.Sqrt(MuchWorse), bars[gauge] * (gauge == Jump ? JumpAgain : StormAgain)));
        var eased = gauge == Quick ? Math.Max(MostEased * bars[gauge], settled[gauge] + (Math.Min(0, reading - settled[gauge]) / EasingValues)) : settled[gauge];
        settled[gauge] = gauge == Jump || index - openedAt <= ReturnsGauge.All[gauge].Length ? Math.Max(settled[gauge], reading) : eased;
        return bar;
    }

    private void EndStage(bool learns)
    {
        for (var window = 0; learns && seen > Stage && window < ReturnsGauge.Windows; window++)
        {
            latest.AddReading(window, Math.Min(Reading(window), bars[window]));
        }

        if (!IsMuted && Open is null && seen > Stage)
        {
            MoveReferences();
        }

        if (seen >= nextInForceAt && Open is null)
        {
            (inForce, next, nextInForceAt) = (next, latest, seen + Math.Min(LongestDelay, seen / 4));
        }

        var runLength = IsSteady ? RunLength / ShareWhenSteady : RunLength;
        for (var gauge = 0; gauge <= Jump; gauge++)
        {
            bars[gauge] = ReturnsGauge.Bar(gauge, inForce, runLength, stages * Stage);
        }
    }

    private void MoveReferences()
    {
        var (due, speed) = (waiting[Lag - 1], IsPast(Middle, Suspicious) || IsPast(Lull, Suspicious) ? 1 / Reluctance : 1);
        stages++;

        // The quick one moves in logarithms, so that a storm leaves it about as soon as a lull does.
        reference *= 1 + (speed / Math.Min(StagesOfReference, stages) * Math.Clamp(LogScale.Nepers(due / reference), -1, 1));
        slowReference += speed / Math.Min(StagesOfSlowReference, stages) * (Math.Min(due, 2 * slowReference) - slowReference);
        (waiting[3], waiting[2], waiting[1], waiting[0]) = (waiting[2], waiting[1], waiting[0], means[Quick]);
    }

    private Novelty Describe(int gauge) => new(
        gauge,
        gauge == Jump ? View.Jump : View.Volatility,
        gauge == Lull ? ChangeDirection.Down : ChangeDirection.Up,
        ReturnsGauge.All[gauge].Length,
        0,
        LogScale.Of((float)Reading(gauge)),
        DeviationPerSize * (gauge == Jump ? size : means[gauge == Lull ? ReturnsGauge.WindowOfLull : gauge]));

    [InlineArray(Jump + 1)]
    private struct Row
    {
        private double first;
    }
}
