using System.Runtime.CompilerServices;
using Monitor.Detectors.Streaming.Alarms;
using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Reference;
using Monitor.Detectors.Streaming.Scale;
using Monitor.Detectors.Streaming.Storage;
using static Monitor.Detectors.Streaming.Watchers.ReturnsGauge;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>
/// Finds storms, lulls and jumps in returns. Volatility has no ceiling and follows the market, so it is measured against that of the returns before.
/// The bars come from the series: from how far its volatility wanders, and from the tail of its returns.
/// </summary>
internal sealed partial class StormWatcher(DetectionSettings settings, SeriesRecord record, GapScale gaps, ReturnTailWatcher tails, Mode mode) : GaugeWatcher(record, mode)
{
    // The references and the bars move once in a stage. The references lag by a few stages, and remember many.
    private const int Stage = 16;
    private const int Lag = 4;
    private const int StagesOfReference = 30;
    private const int StagesOfSlowReference = 120;

    // While a gauge is past half its bar, in logarithms, a change may be building, and the references follow at this share of their speed.
    private const double SuspiciousGain = 0.4;

    // A finding lasts while a gauge is past this share of its bar, in logarithms. The slow gauge must be further, since it trails every storm.
    private const double LastingShare = 0.3;
    private const double SlowLastingShare = 0.8;
    private const int ShortestCalm = 20;

    // A storm must pass the open one by this share of its bar, and a jump by the other.
    private const double SecondStormShare = 1.05;
    private const double SecondJumpShare = 0.15;

    // A second storm is measured against one that has eased, down to this share of the bar.
    private const double MostEased = 0.65;

    // A return counts for at most this many recent ones, since a jump has its own bar.
    private const double LargestSize = 6;

    // Enough returns to hold some from a heavy tail.
    private const int LullLength = 160;

    private ReturnsEvidence latest;
    private ReturnsEvidence next;
    private ReturnsEvidence inForce;
    private RecurringJumps jumps;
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

    public override string Name => "storms";

    public override long NextLook => 0;

    /// <summary>Returns are already scaled by their gaps.</summary>
    public override bool DependsOnPace => false;

    private double RunLength => Budget.RunLength(settings, Record.Clock.Pace);

    /// <summary>Gaps are few, so a lower bar for the return across one spends little of the budget.</summary>
    private double JumpBar => gaps.Latest > 1 ? Math.Max(SmallestJump, bars[Jump] / Math.Sqrt(Math.Sqrt(gaps.Latest))) : bars[Jump];

    /// <summary>The direction of the open change of variance, if there is one.</summary>
    private ChangeDirection? Trouble => Mode.Trouble is { Kind: ChangeKind.Variance } finding ? finding.Direction : null;

    public override void Start(Past past)
    {
        var (count, sum) = (Math.Min(past.To - past.From, Stage * Lag), 0.0);
        for (var index = past.From; index < past.From + count; index++)
        {
            sum += Math.Min(SizeAt(Record, index), LargestSize * past.Unit) / count;
        }

        var usual = count < Stage ? past.Unit / DeviationPerSize : Math.Max(sum, past.Unit / LargestJump);
        reference = slowReference = RoughQuantiles.Clamp(usual, 1 / RegimeWindow.Largest, RegimeWindow.Largest);
        stages = Lag / 2;
        ((Span<double>)means).Fill(reference);
        ((Span<double>)waiting).Fill(reference);
        for (var index = past.From; index < past.To; index++)
        {
            Add(index);
        }
    }

    public override Finding? Look()
    {
        // Repeats are a closed market or a flatline, not calm.
        var found = Record.Repeats == 0 && Add(Record.LatestIndex) ? FindFurthest() : null;
        if (Own is { Kind: ChangeKind.Kurtosis } recurring)
        {
            Follow(recurring, jumps.Latest == Record.LatestIndex, RecurringJumps.Span(RunLength));
        }
        else if (Own is { Found.Gauge: var gauge } finding)
        {
            var lasts = gauge == Lull ? IsPast(Lull, LastingShare) : IsPast(Quick, LastingShare) || IsPast(Middle, LastingShare) || IsPast(Slow, SlowLastingShare);
            Follow(finding, lasts, gauge == Jump ? ShortestCalm : 2 * ShortestCalm);
        }

        return found;
    }

    public override Estimate Measure(GaugeFinding finding, ChangeEvent change)
    {
        if (finding.Kind == ChangeKind.Kurtosis)
        {
            var (before, after) = (tails.UsualKurtosis, StepShape.Of(Record, finding.Start, Record.Count, ofSteps: false).Kurtosis);
            return OfKurtosis(change, before, after, "its returns", $"jumps keep coming, such as {JumpText.Of(Record, jumps.Latest, finding.Found, settings.Transform)}");
        }

        // After a jump, what is left to measure is the storm that may follow it.
        var now = Read(finding.Found.Gauge == Jump && finding.Start < Record.LatestIndex ? Quick : finding.Found.Gauge);
        var times = Wording.Figure(LogScale.ToNumber(now.Direction == ChangeDirection.Up ? now.Excess : -now.Excess));
        var explanation = now.Gauge == Jump
            ? JumpText.Of(Record, finding.Start, now, settings.Transform)
            : $"the returns of the last {Wording.Latest(Record, now.Length)} are {times} times the usual size";

        // Volatility wanders, so no interval from one window would hold the true factor as often as it says.
        return OfVariance(change, now, explanation, hasInterval: false);
    }

    /// <summary>A jump is over at once, unless a storm follows it.</summary>
    public override bool ShowsNow(GaugeFinding finding) => finding.Found.Gauge switch
    {
        Jump => IsPast(Quick, 1) || (finding.Kind == ChangeKind.Kurtosis && jumps.Latest == Record.LatestIndex),
        var gauge => IsPast(gauge, LastingShare),
    };

    /// <summary>A storm has heavy tails of its own.</summary>
    public override bool Covers(GaugeFinding finding, Finding other, in Estimate ofOther) =>
        other.Kind == ChangeKind.Kurtosis && finding.Direction == ChangeDirection.Up && IsPast(Middle, 0.5);

    public override void Opened(Finding finding)
    {
        base.Opened(finding);

        // A fall may supersede a storm that the windows still hold.
        for (var window = 0; finding is { Kind: ChangeKind.Variance, Direction: ChangeDirection.Down } && window < Windows; window++)
        {
            means[window] = Math.Min(means[window], reference);
        }

        if (finding.HasSize)
        {
            openedAt = Record.LatestIndex;
            for (var gauge = 0; gauge <= Jump; gauge++)
            {
                settled[gauge] = Math.Max(Reading(gauge), gauge == Jump ? 0 : bars[gauge]);
            }
        }
    }

    public override void Ended(Finding finding, ResolveReason reason)
    {
        base.Ended(finding, reason);
        if (finding.Kind != ChangeKind.Variance || reason == ResolveReason.Superseded)
        {
            return;
        }

        if (reason == ResolveReason.Accepted)
        {
            (reference, slowReference, stages, latest, next) = (means[Middle], means[Middle], Lag, inForce, inForce);
        }

        // Neither the slow window nor the references may take in what has just ended.
        means[Slow] = reference;
        ((Span<double>)waiting).Fill(reference);
    }

    public override SeriesStatus Describe(SeriesStatus status) => Mode.IsStuck ? status : status with { VarianceRatio = Comparison.Figure(Reading(Quick) * Reading(Quick)) };

    public override SeriesHistory Describe(SeriesHistory history)
    {
        var (spreads, mean, length) = (new double[Record.Held], 0.0, All[Quick].Length);
        for (var i = 0; i < spreads.Length; i++)
        {
            mean += (SizeAt(Record, Record.FirstIndex + i) - mean) / Math.Min(i + 1, length / 2.0);
            spreads[i] = i < length ? double.NaN : DeviationPerSize * mean;
        }

        return history with { Spread = new SpreadHistory(spreads, DeviationPerSize * Math.Min(reference, slowReference) / bars[Lull], DeviationPerSize * reference * bars[Quick]) };
    }

    protected override void TransferReadings(StateCodec codec)
    {
        latest.Transfer(codec);
        next.Transfer(codec);
        inForce.Transfer(codec);
        (bars, means, settled, waiting) = (codec.Pass(bars), codec.Pass(means), codec.Pass(settled), codec.Pass(waiting));
        (reference, slowReference, size) = (codec.Pass(reference), codec.Pass(slowReference), codec.Pass(size));
        (stages, seen, openedAt, nextInForceAt) = (codec.Pass(stages), codec.Pass(seen), codec.Pass(openedAt), codec.Pass(nextInForceAt));
        if (codec.Layout >= 4)
        {
            jumps.Transfer(codec);
        }
    }

    private double Reading(int gauge) => gauge switch
    {
        Quick => means[Quick] / reference,
        Lull => Math.Min(reference, slowReference) / means[Middle],
        Jump => size / reference,
        _ => means[gauge] / slowReference,
    };

    private bool IsPast(int gauge, double share) => LogScale.Of((float)Reading(gauge)) > share * LogScale.Of((float)bars[gauge]);

    /// <summary>Takes the return at the index, and says whether any gauge may be past its bar.</summary>
    private bool Add(long index)
    {
        // The onset of a storm is evidence; all of a lasting change is not.
        var learns = Mode.MayLearn && (Trouble is null || index - openedAt < Stage * Lag);
        if (seen++ % Stage == 0)
        {
            EndStage(learns);
        }

        size = SizeAt(Record, index);
        var counted = double.MinNative(size, LargestSize * double.MaxNative(reference, means[Quick]));
        for (var window = 0; window < Windows; window++)
        {
            means[window] += (counted - means[window]) * All[window].Gain;
        }

        if (learns)
        {
            latest.AddReturn(double.MinNative(size / reference, bars[Jump]));
        }

        return Trouble is not null || size > JumpBar * reference || means[Quick] > bars[Quick] * reference
            || means[Middle] > bars[Middle] * slowReference || means[Slow] > bars[Slow] * slowReference || reference > bars[Lull] * means[Middle];
    }

    private GaugeFinding? FindFurthest()
    {
        var (best, bestExcess) = (-1, 1.0);
        var recurrence = Reading(Jump) > JumpBar && Trouble is null && Mode.MayLearn && !IsPast(Middle, 0.5) ? jumps.Add(Record.LatestIndex, Reading(Jump), RunLength) : Recurrence.First;
        for (var gauge = 0; gauge <= Jump; gauge++)
        {
            var reading = Reading(gauge);
            var bar = Trouble == (gauge == Lull ? ChangeDirection.Down : ChangeDirection.Up) ? BarInIncident(gauge, reading) : gauge == Jump ? JumpBar : bars[gauge];
            bar *= gauge == Jump && Mode.IsIn(ChangeKind.Kurtosis, ChangeDirection.Up) ? Math.Sqrt(LongMemory.MuchWorse) : 1;
            if (reading > bestExcess * bar && (gauge != Jump || recurrence != Recurrence.Habit) && (gauge != Lull || IsTrueLull(bar)))
            {
                (best, bestExcess) = (gauge, reading / bar);
            }
        }

        if (best < 0)
        {
            return null;
        }

        if (best == Jump && recurrence == Recurrence.Second)
        {
            return Find(ChangeKind.Kurtosis, Read(Jump), jumps.First, DetectorKinds.Jump);
        }

        var detector = best == Jump ? DetectorKinds.Jump : settings.LearnsHabits ? DetectorKinds.Memory : DetectorKinds.Ratio;
        return Find(ChangeKind.Variance, Read(best), ChangeLocator.Locate(Record, Read(best), Math.Max(Mode.Since, Mode.Trouble?.Start ?? 0)), detector);
    }

    /// <summary>Heavier tails make the typical return smaller with no fall in variance. So a lull must show in the mean square too, over a longer window.</summary>
    private bool IsTrueLull(double bar)
    {
        var (count, squares, usual) = (Math.Min(Record.Held, LullLength), 0.0, Math.Min(reference, slowReference) * tails.UsualGeary);
        for (var index = Record.Count - count; index < Record.Count; index++)
        {
            squares += SizeAt(Record, index) / usual * (SizeAt(Record, index) / usual);
        }

        return squares / count * bar * bar < 1;
    }

    /// <summary>Volatility goes on wandering during an incident, so worse trouble must also be nearly as rare as the first was.</summary>
    private double BarInIncident(int gauge, double reading)
    {
        var bar = Math.Max(bars[gauge], settled[gauge] * Math.Max(Math.Sqrt(LongMemory.MuchWorse), bars[gauge] * (gauge == Jump ? SecondJumpShare : SecondStormShare)));
        var eased = gauge == Quick ? Math.Max(MostEased * bars[gauge], settled[gauge] + (Math.Min(0, reading - settled[gauge]) / (2 * Stage))) : settled[gauge];
        var highest = Math.Max(LargestJump, settled[gauge] * Math.Sqrt(LongMemory.MuchWorse));
        settled[gauge] = gauge == Jump || Record.LatestIndex - openedAt <= All[gauge].Length ? Math.Max(settled[gauge], reading) : eased;
        return gauge == Jump ? Math.Min(bar, highest) : bar;
    }

    private void EndStage(bool learns)
    {
        for (var window = 0; learns && seen > Stage && window < Windows; window++)
        {
            latest.AddReading(window, Math.Min(Reading(window), bars[window]));
        }

        if (Mode.MayLearn && Trouble is null && seen > Stage)
        {
            MoveReferences();
        }

        // Evidence comes into force late, so that a change does not raise its own bar.
        if (seen >= nextInForceAt && Trouble is null)
        {
            (inForce, next, nextInForceAt) = (next, latest, seen + Math.Min(Stage * Stage, seen / 4));
        }

        // On a steady series the rank detectors spend three quarters of the budget.
        var runLength = Mode.IsRanked ? 4 * RunLength : RunLength;
        for (var gauge = 0; gauge <= Jump; gauge++)
        {
            bars[gauge] = Bar(gauge, inForce, gauge == Jump ? RunLength : runLength, stages * Stage);
        }
    }

    private void MoveReferences()
    {
        var (due, speed) = (waiting[Lag - 1], IsPast(Middle, 0.5) || IsPast(Lull, 0.5) ? SuspiciousGain : 1);
        stages++;

        // The quick one moves in logarithms, so that a storm leaves it about as soon as a lull does.
        reference *= 1 + (speed / Math.Min(StagesOfReference, stages) * Math.Clamp(LogScale.Nepers(due / reference), -1, 1));
        slowReference += speed / Math.Min(StagesOfSlowReference, stages) * (Math.Min(due, 2 * slowReference) - slowReference);
        (waiting[3], waiting[2], waiting[1], waiting[0]) = (waiting[2], waiting[1], waiting[0], means[Quick]);
    }

    private Novelty Read(int gauge) => new(
        gauge,
        gauge == Jump ? View.Jump : View.Volatility,
        gauge == Lull ? ChangeDirection.Down : ChangeDirection.Up,
        All[gauge].Length,
        0,
        LogScale.Of((float)Reading(gauge)),
        DeviationPerSize * (gauge == Jump ? size : means[gauge == Lull ? Middle : gauge]));

    [InlineArray(Jump + 1)]
    private struct Row
    {
        private double first;
    }
}
