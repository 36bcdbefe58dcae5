using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Numerics;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Watchers;

/// <summary>What the watchers that compare readings with a series' own past have in common.</summary>
internal abstract partial class GaugeWatcher(SeriesRecord record, Mode mode) : Watcher
{
    private GaugeFinding? open;

    public override Finding? Open => Own;

    public virtual bool IsGrowing => false;

    public virtual bool DependsOnPace => true;

    protected SeriesRecord Record => record;

    protected Mode Mode => mode;

    protected GaugeFinding? Own => open is { IsClosed: false } ? open : null;

    /// <summary>Reads the gauge of a finding again, and gives an event its figures.</summary>
    public abstract Estimate Measure(GaugeFinding finding, ChangeEvent change);

    public virtual bool ShowsNow(GaugeFinding finding) => true;

    /// <summary>Whether its finding of variance accounts for another finding too.</summary>
    public virtual bool Covers(GaugeFinding finding, Finding other, in Estimate ofOther) => false;

    public override void Opened(Finding finding) => open = finding is GaugeFinding own && own.IsOf(this) ? own : open;

    /// <summary>Lets go of its finding once that is closed.</summary>
    public override void Ended(Finding finding, ResolveReason reason) => open = Own;

    public override void Transfer(StateCodec codec)
    {
        TransferReadings(codec);
        open = GaugeFinding.Transfer(codec, this, Own);
    }

    protected abstract void TransferReadings(StateCodec codec);

    protected GaugeFinding Find(ChangeKind kind, in Novelty found, long start, DetectorKinds detector) =>
        new(this, kind, found, Math.Clamp(start, Math.Max(mode.Since, mode.Trouble?.Start ?? 0), record.LatestIndex), detector) { LastBeyond = record.Count };

    /// <summary>Ends the open finding once its gauge has been back within its range for a calm of the given length.</summary>
    protected void Follow(GaugeFinding finding, bool lasts, int calm)
    {
        finding.LastBeyond = lasts ? record.Count : finding.LastBeyond;
        finding.HasEnded = record.Count - finding.LastBeyond >= calm;
    }

    /// <summary>The figures of a change of variance whose standard deviation is beyond the usual one by the reading's excess.</summary>
    protected Estimate OfVariance(ChangeEvent change, in Novelty now, string explanation, bool hasInterval)
    {
        var factor = LogScale.ToNumber(2 * now.Excess);
        var ratio = now.Direction == ChangeDirection.Up ? factor : 1 / factor;

        // The log of a variance in any view has a standard error of about 2 over the root of its window.
        var (variance, error) = (now.Deviation * now.Deviation, Math.Exp(Comparison.FarDeviations * 2 / Math.Sqrt(now.Length)));
        var described = change with
        {
            Before = Comparison.Figure(variance / ratio),
            After = Comparison.Figure(variance),
            Ratio = ratio,
            RatioLow = hasInterval ? Rounding.ToSixDigits(ratio / error) : null,
            RatioHigh = hasInterval ? Rounding.ToSixDigits(ratio * error) : null,
            Explanation = explanation,
        };
        var least = Math.Min(factor, Math.Max(factor / error, Math.Sqrt(factor)));
        return new Estimate(described, factor, least, Math.Max(change.ChangeIndex, record.Count - now.Length), record.Count - change.ChangeIndex);
    }

    /// <summary>The figures of a change of kurtosis. They are left out if they would deny it, as they can where a series moves only now and then.</summary>
    protected Estimate OfKurtosis(ChangeEvent change, double before, double after, string ofWhat, string? reason)
    {
        (before, after) = (Rounding.ToSixDigits(before), Rounding.ToSixDigits(after));
        var factor = change.Direction == ChangeDirection.Up ? after / before : before / after;
        var count = record.Count - change.ChangeIndex;
        if (!(factor >= Math.Sqrt(Estimate.Distinct) && double.IsFinite(factor)))
        {
            var plain = reason ?? (change.Direction == ChangeDirection.Up ? "extreme values are more common than before" : "extreme values are rarer than before");
            return new Estimate(change with { Before = null, After = null, Ratio = null, Explanation = plain }, Estimate.Distinct, Estimate.Distinct, change.ChangeIndex, count);
        }

        var figures = $"the kurtosis of {ofWhat} is {Wording.Figure(after)}, where {Wording.Figure(before)} is usual";
        var described = change with { Before = before, After = after, Ratio = after / before, Explanation = reason is null ? figures : $"{reason}, and {figures}" };
        return new Estimate(described, factor, Math.Sqrt(factor), change.ChangeIndex, count);
    }

    /// <summary>The history that a finding is compared with, in words.</summary>
    protected string PastOf(Finding finding) => "the last " + Wording.AtMeanPace(record, Math.Min(finding.Start - mode.Since, Aging.Epoch(record)));
}
