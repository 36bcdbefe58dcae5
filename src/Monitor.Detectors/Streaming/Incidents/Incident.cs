using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>One change of variance or kurtosis, and what has been said about it. One that does not page is followed too, since it may grow.</summary>
internal sealed class Incident(ChangeEvent change, in Departure departure, Age age)
{
    /// <summary>The growth that is worth another word.</summary>
    public const double Marked = 2;

    // After so many values, the selection by the alarm no longer inflates the estimate much.
    private const int SettledEstimate = 100;

    private Departure departure = departure;
    private bool isNoticed;

    /// <summary>The latest event, or the notice that may become one.</summary>
    public ChangeEvent Latest { get; private set; } = change;

    public bool IsPaging => Latest.Status != EventStatus.Notice;

    public ChangeKind Kind => Latest.Kind;

    public ChangeDirection Direction => Latest.Direction.GetValueOrDefault();

    /// <summary>The size of the change as it was last reported.</summary>
    public double SaidFactor { get; private set; }

    public ref Departure Departure => ref departure;

    public Age Age { get; private set; } = age;

    public static Incident? Transfer(StateCodec codec, Incident? incident)
    {
        if (Events.Transfer(codec, incident?.Latest) is not { } latest)
        {
            return null;
        }

        incident ??= new Incident(latest, default, default);
        (incident.Age, incident.isNoticed, incident.SaidFactor) = (incident.Age.Transfer(codec), codec.Flag(incident.isNoticed), codec.Pass(incident.SaidFactor));
        incident.departure.Transfer(codec);
        return incident;
    }

    /// <summary>Says what a new comparison with the old baseline calls for: a page, an update, a notice or nothing.</summary>
    /// <remarks>The jump is the factor by which the series has just moved the incident's way, if it has.</remarks>
    public void Report(Comparison comparison, double? jump, PagingRule rule, SeriesRecord record, ICollection<ChangeEvent> events)
    {
        var (factor, least) = (comparison.Factor(Kind, Direction), comparison.LeastFactor(Kind, Direction));
        var mayPage = rule.Covers(Kind, Direction) && factor >= rule.MinRatio;
        if (IsPaging)
        {
            // After it has eased, a new surge is news even if it stays below the first.
            var hasGrown = jump is null ? least >= Marked * SaidFactor : factor >= Marked * SaidFactor || (jump >= Marked && factor >= Marked);
            if (hasGrown && record.LatestIndex > Latest.DetectedIndex)
            {
                Say(comparison, Latest.Now(record, EventStatus.Updated), events);
            }
        }
        else if (mayPage && (rule.MinRatio == 1 || least >= rule.MinRatio || comparison.After.Count >= SettledEstimate))
        {
            Age = Age.From(record);
            Say(comparison, Latest.OpenedNow(record, EventStatus.Firing), events);
        }
        else if (!mayPage && !isNoticed && factor >= 1)
        {
            isNoticed = true;
            Say(comparison, Latest.OpenedNow(record, EventStatus.Notice), events);
        }
    }

    private void Say(Comparison comparison, ChangeEvent change, ICollection<ChangeEvent> events)
    {
        SaidFactor = comparison.Factor(Kind, Direction);
        events.Add(Latest = comparison.Describe(change));
    }
}
