using Monitor.Sinks.Http;

namespace Monitor.Sinks.Alertmanager;

/// <param name="Urls">Every peer of the cluster.</param>
internal sealed record AlertmanagerOptions(IReadOnlyList<Uri> Urls)
{
    /// <summary>The shortest life of an alert. The default outlasts Alertmanager's default <c>group_interval</c> of five minutes.</summary>
    public TimeSpan Hold { get; init; } = TimeSpan.FromMinutes(6);

    /// <summary>An event further than this from the clock is taken for backlog.</summary>
    public TimeSpan MaxAge { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>Where a browser reaches Alertmanager.</summary>
    public Uri? ExternalUrl { get; init; }

    public HttpOptions Http { get; init; } = new();
}

/// <summary>What a monitor or an override adds to its alerts.</summary>
internal sealed record AlertLabels
{
    /// <summary>Tells a successor from the incident that it supersedes, so that it notifies.</summary>
    public const string Escalation = "sigmawatch_escalation";

    /// <summary>Tells an upset from an earlier one of its group that is still open.</summary>
    public const string Upset = "sigmawatch_upset";

    /// <summary>The labels that the sink sets itself.</summary>
    public static IReadOnlyList<string> Reserved { get; } = ["alertname", "monitor", "series", "kind", "direction", "severity", Escalation, Upset];

    public string Severity { get; init; } = "warning";

    public Uri? Runbook { get; init; }

    public IReadOnlyDictionary<string, string> Labels { get; init; } = new Dictionary<string, string>();
}
