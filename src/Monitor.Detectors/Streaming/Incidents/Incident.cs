using Monitor.Detectors.Streaming.Memory;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>One change of variance or kurtosis, and what has been said about it. One that does not page is followed too, since it may grow.</summary>
internal abstract class Incident(ChangeEvent change, IncidentAge age)
{
    // After so many values, the selection by the alarm no longer inflates the estimate much, and more would only follow a ramp.
    private const int FewestToSettle = 50;
    private const int MostToSettle = 400;

    private long settledSince;

    /// <summary>The latest event, or the notice that may become one, with the figures of the latest review.</summary>
    public ChangeEvent Latest { get; private set; } = change;

    public bool IsPaging => Latest.Status != EventStatus.Notice;

    public bool IsNoticed { get; private set; }

    public ChangeKind Kind => Latest.Kind;

    public ChangeDirection Direction => Latest.Direction.GetValueOrDefault();

    /// <summary>The size of the change as it was last reported.</summary>
    public double SaidFactor { get; private set; }

    /// <summary>Its size at the latest review that still showed it.</summary>
    public double Factor => Latest.Ratio is { } ratio ? Direction == ChangeDirection.Up ? ratio : 1 / ratio : SaidFactor;

    /// <summary>Its size once that could first be measured well; 0 until then.</summary>
    public double SettledFactor { get; private set; }

    public IncidentAge Age { get; private set; } = age;

    /// <summary>The median ticks between the values before the change, or 0 if that is unknown.</summary>
    public double GapBefore { get; set; }

    /// <summary>The count of values at which a page that waits for more of them is judged again, or 0.</summary>
    public long WaitsUntil { get; set; }

    /// <summary>The index after the latest value that still showed the change.</summary>
    public abstract long End { get; }

    /// <summary>Takes the figures of a review, unless they no longer show the change.</summary>
    public void Refresh(in Estimate estimate)
    {
        Latest = estimate.Factor > 1 ? estimate.Described : Latest;
        if (estimate.Count >= FewestToSettle && (SettledFactor == 0 || (estimate.Since == settledSince && estimate.Count <= MostToSettle)))
        {
            (SettledFactor, settledSince) = (Math.Max(1, estimate.Factor), estimate.Since);
        }
    }

    /// <summary>Makes the event with the status and the figures, at the record's latest value.</summary>
    public ChangeEvent Say(EventStatus status, in Estimate estimate, SeriesRecord record)
    {
        Age = status == EventStatus.Firing ? IncidentAge.From(record) : Age;
        SettledFactor = status == EventStatus.Firing ? 0 : SettledFactor;
        IsNoticed |= status == EventStatus.Notice;
        SaidFactor = status == EventStatus.Firing ? Math.Max(SaidFactor, estimate.Factor) : estimate.Factor;
        return Latest = status == EventStatus.Updated ? estimate.Described.Now(record, status) : estimate.Described.OpenedNow(record, status);
    }

    /// <summary>Goes on following it without a page, and without a notice.</summary>
    public void Withdraw() => (Latest, IsNoticed) = (Latest with { Status = EventStatus.Notice }, true);

    public virtual void Transfer(StateCodec codec)
    {
        (Age, IsNoticed, SaidFactor) = (Age.Transfer(codec), codec.Flag(IsNoticed), codec.Pass(SaidFactor));
        if (codec.Layout >= 2)
        {
            (SettledFactor, settledSince, GapBefore, WaitsUntil) = (codec.Pass(SettledFactor), codec.Pass(settledSince), codec.Pass(GapBefore), codec.Pass(WaitsUntil));
        }
    }
}

/// <summary>A change of regime, followed against the baseline that the series has left.</summary>
internal sealed class RegimeIncident(ChangeEvent change, IncidentAge age, in FrozenBaseline frozen) : Incident(change, age)
{
    private FrozenBaseline frozen = frozen;

    public ref FrozenBaseline Frozen => ref frozen;

    public override long End => frozen.End;

    public override void Transfer(StateCodec codec)
    {
        base.Transfer(codec);
        frozen.Transfer(codec);
    }
}

/// <summary>A spread beyond every habit, followed by the gauge that found it.</summary>
internal sealed class MemoryIncident(ChangeEvent change, IncidentAge age, Novelty found) : Incident(change, age)
{
    /// <summary>The reading that was last reported.</summary>
    public Novelty Found { get; set; } = found;

    /// <summary>The index after the latest value at which the gauge still read beyond its usual range.</summary>
    public long LastBeyond { get; set; } = age.Count;

    /// <summary>A gauge goes on reading high for most of its window after the change has ended.</summary>
    public override long End => Math.Max(Latest.ChangeIndex + 1, LastBeyond - (Found.View == View.Spikes ? 0 : Found.Length / 4));

    public override void Transfer(StateCodec codec)
    {
        base.Transfer(codec);
        Found = new Novelty(
            codec.Pass(Found.Gauge), codec.Pass(Found.View), codec.Pass(Found.Direction), codec.Pass(Found.Length), codec.Pass(Found.Usual), codec.Pass(Found.Excess), codec.Pass(Found.Deviation));
        LastBeyond = codec.Pass(LastBeyond);
    }
}
