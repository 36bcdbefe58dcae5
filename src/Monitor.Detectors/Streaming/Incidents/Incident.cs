using Monitor.Detectors.Streaming.Storage;
using Monitor.Detectors.Streaming.Watchers;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>A finding, and what has been said about it. One that does not page is followed too, since it may grow.</summary>
internal sealed class Incident(Finding finding, ChangeEvent draft, IncidentAge age)
{
    // The selection by the alarm inflates an estimate from fewer values than half of those that are trusted, and more than this would only follow a ramp.
    private const int MostToSettle = 400;

    private long settledSince;

    public Finding Finding { get; set; } = finding;

    /// <summary>The latest event with the figures that it was sent with, or the draft of the first.</summary>
    public ChangeEvent Told { get; private set; } = draft;

    /// <summary>The ratio at the latest review.</summary>
    public double? RatioNow { get; private set; }

    public double? SdNow { get; private set; }

    public bool IsPaging => Told.Status != EventStatus.Notice;

    public bool IsNoticed { get; private set; }

    /// <summary>Whether it is a creep that has been learnt and is still followed.</summary>
    public bool IsLearnt { get; set; }

    /// <summary>The direction in which the tails have changed besides its variance, once that has been said.</summary>
    public ChangeDirection? Tails { get; set; }

    /// <summary>The direction and the size of the change of the other moment that it has replaced, if there was one.</summary>
    public (ChangeDirection Direction, double Factor)? Replaced { get; set; }

    /// <summary>The size of the change as it was last reported.</summary>
    public double SaidFactor { get; private set; }

    /// <summary>Its size once that could first be measured well; 0 until then.</summary>
    public double SettledFactor { get; private set; }

    public IncidentAge Age { get; private set; } = age;

    /// <summary>The median ticks between the values before the change, or 0 if that is unknown.</summary>
    public double GapBefore { get; set; }

    /// <summary>The count of values at which a page that waits for more of them is judged again, or 0.</summary>
    public long WaitsUntil { get; set; }

    public ChangeEvent WithPresentFigures => Told with { RatioNow = RatioNow, SdNow = SdNow };

    public void Refresh(in Estimate now)
    {
        (RatioNow, SdNow) = (now.Described.Ratio, now.Described.SdAfter);
        if (2 * now.Count >= Estimate.FewestToTrust && (SettledFactor == 0 || (now.Since == settledSince && now.Count <= MostToSettle)))
        {
            (SettledFactor, settledSince) = (Math.Max(1, now.Factor), now.Since);
        }
    }

    /// <summary>Makes the event with the status and the figures, at the record's latest value.</summary>
    public ChangeEvent Say(EventStatus status, ChangeEvent described, double factor, SeriesRecord record)
    {
        if (status == EventStatus.Firing)
        {
            (Age, SettledFactor, factor) = (IncidentAge.From(record), 0, Math.Max(SaidFactor, factor));
        }

        (IsNoticed, SaidFactor) = (IsNoticed || status == EventStatus.Notice, factor);
        described = WithTails(described);
        return Told = status == EventStatus.Updated ? described.Now(record, status) : described.OpenedNow(record, status);
    }

    /// <summary>Goes on following it without a page, and without a notice.</summary>
    public void Withdraw() => (Told, IsNoticed) = (Told with { Status = EventStatus.Notice }, true);

    public void Transfer(StateCodec codec)
    {
        (Age, IsNoticed, SaidFactor) = (Age.Transfer(codec), codec.Flag(IsNoticed), codec.Pass(SaidFactor));
        if (codec.Layout >= 2)
        {
            (SettledFactor, settledSince, GapBefore, WaitsUntil) = (codec.Pass(SettledFactor), codec.Pass(settledSince), codec.Pass(GapBefore), codec.Pass(WaitsUntil));
        }

        if (codec.Layout >= 4)
        {
            (RatioNow, SdNow, IsLearnt, Tails) = (codec.Optional(RatioNow), codec.Optional(SdNow), codec.Flag(IsLearnt), codec.Optional(Tails));
            Replaced = codec.Optional(Replaced?.Direction) is { } direction ? (direction, codec.Pass(Replaced?.Factor ?? 0)) : null;
            Finding.IsFamiliar = codec.Flag(Finding.IsFamiliar);
        }
    }

    private ChangeEvent WithTails(ChangeEvent change)
    {
        if (Tails is null)
        {
            return change;
        }

        var why = change.Explanation ?? $"{Wording.Figure(change.Ratio.GetValueOrDefault())} times its baseline";
        return change with { Explanation = $"{why}, and its tails have grown {(Tails == ChangeDirection.Up ? "heavier" : "lighter")} too" };
    }
}
