using Monitor.Host.Configuration;
using Monitor.Host.Page.Markup;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;
using YamlDotNet.Serialization;

namespace Monitor.Host.Page.Tuning;

/// <summary>Overrides as lines to paste into a monitor, indented as in the manual.</summary>
internal static class OverrideYaml
{
    private static readonly ISerializer Serializer = new SerializerBuilder().Build();

    public static IEnumerable<string> Lines(IEnumerable<Trial> trials, bool withKey) =>
        withKey ? trials.SelectMany(Entry).Prepend("    overrides:") : trials.SelectMany(Entry);

    public static string Text(YamlNode node) => Serializer.Serialize(node).TrimEnd();

    private static IEnumerable<string> Entry(Trial trial)
    {
        var settings = new Section("an override");
        foreach (var (key, value) in trial.Entry.Written)
        {
            settings.Override(key, value);
        }

        // Written plainly, a name such as ${A} would be taken for a variable.
        string name = Text(new YamlScalarNode(trial.Entry.Series.Written[0]) { Style = ScalarStyle.DoubleQuoted }).Replace("${", @"\x24{", StringComparison.Ordinal);
        return
        [
            $"      # Saves {Parts.Number(trial.Saved)} of {Parts.Number(trial.Series.Score.Pages)}. {trial.Candidate.Effect}",
            $"      - series: {name}",
            .. settings.Entries().Select(setting => $"        {setting.Key}: {Text(setting.Value.AsWritten())}"),
        ];
    }
}
