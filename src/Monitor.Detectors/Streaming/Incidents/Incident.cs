using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>One change of variance or kurtosis, and what has been said about it. One that does not page is followed too, since it may grow.</summary>
internal sealed class Incident(ChangeEvent change, in FrozenBaseline frozen, IncidentAge age)
{
    private FrozenBaseline frozen = frozen;

    /// <summary>The latest event, or the notice that may become one.</summary>
    public ChangeEvent Latest { get; private set; } = change;

    public bool IsPaging => Latest.Status != EventStatus.Notice;

    public bool IsNoticed { get; private set; }

    public ChangeKind Kind => Latest.Kind;

    public ChangeDirection Direction => Latest.Direction.GetValueOrDefault();

    /// <summary>The size of the change as it was last reported.</summary>
    public double SaidFactor { get; private set; }

    public ref FrozenBaseline FrozenBaseline => ref frozen;

    public IncidentAge Age { get; private set; } = age;

    public static Incident? Transfer(StateCodec codec, Incident? incident)
    {
        if (Events.Transfer(codec, incident?.Latest) is not { } latest)
        {
            return null;
        }

        incident ??= new Incident(latest, default, default);
        (incident.Age, incident.IsNoticed, incident.SaidFactor) = (incident.Age.Transfer(codec), codec.Flag(incident.IsNoticed), codec.Pass(incident.SaidFactor));
        incident.frozen.Transfer(codec);
        return incident;
    }

    /// <summary>Makes the event with the status and the figures, at the record's latest value.</summary>
    public ChangeEvent Say(EventStatus status, Comparison comparison, SeriesRecord record)
    {
        Age = status == EventStatus.Firing ? IncidentAge.From(record) : Age;
        IsNoticed |= status == EventStatus.Notice;
        SaidFactor = comparison.Factor(Kind, Direction);
        return Latest = comparison.Describe(status == EventStatus.Updated ? Latest.Now(record, status) : Latest.OpenedNow(record, status));
    }
}
