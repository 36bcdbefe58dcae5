using Monitor.Detectors.Streaming.Diagnosis;
using Monitor.Detectors.Streaming.Storage;

namespace Monitor.Detectors.Streaming.Incidents;

/// <summary>Every decision about what reaches a person. It keeps no state.</summary>
internal sealed class PagePolicy(DetectionSettings settings)
{
    /// <summary>The growth that is worth another word.</summary>
    public const double Marked = 2;

    // A change must be at least this factor from the old baseline's to count as an incident of its own.
    private const double Distinct = 1.25;

    // After so many values, the selection by the alarm no longer inflates the estimate much.
    private const int SettledEstimate = 100;

    private readonly PagingRule rule = settings.Paging;

    public bool PagesForFlatline => rule.Kinds.Contains(ChangeKind.Flatline);

    public bool Accepts(IncidentAge age, SeriesRecord record) => age.HasReached(settings.AcceptAfter, record);

    /// <summary>What a new comparison with the old baseline calls for: a page, an update, a notice or nothing.</summary>
    /// <remarks>The jump is the factor by which the series has just moved the incident's way, if it has.</remarks>
    public EventStatus? Judge(Incident incident, Comparison comparison, double? jump)
    {
        var (factor, least) = (comparison.Factor(incident.Kind, incident.Direction), comparison.LeastFactor(incident.Kind, incident.Direction));
        if (incident.IsPaging)
        {
            // After it has eased, a new surge is news even if it stays below the first.
            var hasGrown = jump is null ? least >= Marked * incident.SaidFactor : factor >= Marked * incident.SaidFactor || (jump >= Marked && factor >= Marked);
            return hasGrown ? EventStatus.Updated : null;
        }

        if (Covers(incident.Kind, incident.Direction) && factor >= rule.MinRatio)
        {
            return rule.MinRatio == 1 || least >= rule.MinRatio || comparison.After.Count >= SettledEstimate ? EventStatus.Firing : null;
        }

        return !incident.IsNoticed && factor >= 1 ? EventStatus.Notice : null;
    }

    /// <summary>Whether a change of kurtosis takes the place of an incident of variance, which it does once that is no longer the news.</summary>
    public bool KurtosisSupersedes(Incident incident, SpreadChange change, Comparison now) =>
        now.LeastFactor(ChangeKind.Variance, incident.Direction) < 1 && now.Factor(change.Kind, change.Direction) >= Distinct && Covers(change.Kind, change.Direction);

    /// <summary>Whether the variance, which may have just jumped, is other trouble than the incident's.</summary>
    public bool VarianceSupersedes(Incident incident, Comparison now, SpreadChange? jump, in Relapses relapses)
    {
        var direction = now.Direction(ChangeKind.Variance);

        // Heavier tails raise the variance too, which is no second change while they last.
        var isOther = incident.Kind == ChangeKind.Variance
            ? direction != incident.Direction
            : Covers(ChangeKind.Variance, direction) && (jump?.Kind == ChangeKind.Variance || now.Factor(incident.Kind, incident.Direction) < Distinct);
        var isSwing = direction == ChangeDirection.Down && incident.IsPaging && relapses.HasSeenFall(now.Factor(ChangeKind.Variance, direction));
        return isOther && !isSwing && IsBeyondBaseline(now, direction, jump);
    }

    /// <summary>A jump whose greater part lies beyond the old baseline is no return to it, however few its values are.</summary>
    private static bool IsBeyondBaseline(Comparison now, ChangeDirection direction, SpreadChange? jump) =>
        now.LeastFactor(ChangeKind.Variance, direction) >= Distinct
        || (jump is { Kind: ChangeKind.Variance } && jump.Direction == direction
            && now.Factor(jump.Kind, direction) >= Math.Max(Marked, Math.Sqrt(jump.Comparison.Factor(jump.Kind, direction))));

    private bool Covers(ChangeKind kind, ChangeDirection direction) => rule.Kinds.Contains(kind) && rule.Directions.Contains(direction);
}
