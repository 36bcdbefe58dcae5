namespace Monitor.Sinks.Events;

/// <summary>What the event of an upset has beyond that of a series.</summary>
/// <param name="Opener">The incident whose page opened the upset. It tells apart upsets that opened at the same time.</param>
/// <param name="Members">Its incidents, the earliest start first, as far as they fit into an event.</param>
internal sealed record UpsetFacts(string Opener, IReadOnlyList<UpsetMember> Members)
{
    /// <summary>For Alertmanager: the series whose severity and labels the alert carries.</summary>
    public string? LabelledAs { get; init; }
}

internal sealed record UpsetMember(string Series, string Incident);
