using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>What the configuration says about an incident: how grave it is, what to do, and where to silence it.</summary>
/// <param name="Monitors">The monitors in force.</param>
/// <param name="Alertmanager">Where a browser reaches it, if alerts are sent to any.</param>
internal sealed record AlertSettings(IReadOnlyList<MonitorOptions> Monitors, Uri? Alertmanager)
{
    public SeriesOptions? OptionsOf(string monitor, string series) => Monitors.FirstOrDefault(known => known.Name == monitor)?.For(series);

    public Html Severity(AlertEvent alert) => LabelsOf(alert)?.Severity is { } severity
        ? Parts.Badge(severity switch { "critical" => "severity critical", "warning" => "severity warning", _ => "severity plain" }, severity)
        : Html.None;

    /// <summary>What on-call can do about an incident.</summary>
    public Html Actions(AlertEvent alert) => Html.Of($"""
        <div class="actions">{Link(RunbookAddress(alert), "Runbook")}{Link(SilenceAddress(alert), "Silence")}
        {(alert.Upset is null ? ActionParts.Buttons(alert.Monitor, alert.Series, ActionKind.Accept, ActionKind.Mute) : ActionParts.UpsetButtons(alert.Monitor, alert.Incident))}</div>
        """);

    private static Html Link(string? address, string text) => address is null ? Html.None : Html.Of($"""<a href="{address}" rel="noreferrer">{text}</a>""");

    // Before 0.32 Alertmanager's form does not undo escapes. A regular expression can do without any, and so means the same to all versions.
    private static string Matcher(string label, string value) => value.Any(c => c is '\\' or '"' || char.IsControl(c))
        ? $"{label}=~\"{string.Concat(value.Select(WithoutEscapes))}\""
        : $"{label}=\"{value}\"";

    private static string WithoutEscapes(char c) => c switch
    {
        '\\' or '"' or '^' => "[[:punct:]]",
        _ when char.IsControl(c) => "[^ -~]",
        _ when ".+*?()|[]{}$".Contains(c, StringComparison.Ordinal) => $"[{c}]",
        _ => $"{c}",
    };

    private AlertLabels? LabelsOf(AlertEvent alert) => OptionsOf(alert.Monitor, alert.LabelledAs)?.Alerting;

    // An address may hold a password.
    private string? RunbookAddress(AlertEvent alert) =>
        LabelsOf(alert)?.Runbook?.GetComponents(UriComponents.AbsoluteUri & ~UriComponents.UserInfo, UriFormat.UriEscaped);

    // An empty value matches an alert without the label, so the silence does not hide an escalation.
    private string? SilenceAddress(AlertEvent alert)
    {
        (string Label, string? Value)[] labels =
        [
            ("monitor", alert.Monitor), ("series", alert.Series), ("kind", Spelling.Of(alert.Change.Kind)), ("direction", Spelling.Of(alert.Change.Direction)),
            (AlertLabels.Escalation, alert.Change.Escalation > 0 ? $"{alert.Change.Escalation}" : ""), (AlertLabels.Upset, alert.Upset is null ? null : alert.Incident),
        ];
        string filter = $"{{{string.Join(',', labels.Where(label => label.Value is not null).Select(label => Matcher(label.Label, label.Value!)))}}}";
        return Alertmanager is null ? null : SeriesAddress.Below(Alertmanager, $"#/silences/new?filter={Uri.EscapeDataString(filter)}");
    }
}
