using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Outputs;

/// <summary>Reads a monitor's <c>labels</c>, <c>severity</c> and <c>runbook</c>.</summary>
internal static partial class MonitorLabels
{
    public static AlertLabels Read(Section monitor)
    {
        var own = new AlertLabels
        {
            Labels = monitor.Child("labels").Entries().ToDictionary(label => Name(label.Key, label.Value), label => label.Value.Text()),
            Runbook = monitor["runbook"]?.Url(),
        };
        return own with { Severity = monitor["severity"]?.Text() ?? own.Severity };
    }

    private static string Name(string name, Setting value) => name switch
    {
        "severity" => throw value.Error("put 'severity' beside 'labels', not in it."),
        _ when AlertLabels.Reserved.Contains(name) => throw value.Error("sigmawatch sets this label itself."),
        _ when !LabelName().IsMatch(name) => throw value.Error("a label's name has only letters, digits and underscores, and starts with a letter."),
        _ => name,
    };

    [GeneratedRegex(@"^[a-zA-Z][a-zA-Z0-9_]*\z")]
    private static partial Regex LabelName();
}
