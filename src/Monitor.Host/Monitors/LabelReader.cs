using System.Text.RegularExpressions;
using Monitor.Host.Configuration;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Monitors;

/// <summary>Reads <c>labels</c>.</summary>
internal static partial class LabelReader
{
    /// <summary>The inherited labels with the written ones on top.</summary>
    public static IReadOnlyDictionary<string, string> Add(IReadOnlyDictionary<string, string> inherited, Setting written)
    {
        var labels = new Dictionary<string, string>(inherited);
        foreach (var (name, value) in written.Section().Entries())
        {
            labels[Checked(name, value)] = value.Text();
        }

        return labels;
    }

    private static string Checked(string name, Setting value) => name switch
    {
        "severity" => throw value.Error("put 'severity' beside 'labels', not in it."),
        _ when AlertLabels.Reserved.Contains(name) => throw value.Error("sigmawatch sets this label itself."),
        _ when !LabelName().IsMatch(name) => throw value.Error("a label's name has only letters, digits and underscores, and starts with a letter."),
        _ => name,
    };

    [GeneratedRegex(@"^[a-zA-Z][a-zA-Z0-9_]*\z")]
    private static partial Regex LabelName();
}
