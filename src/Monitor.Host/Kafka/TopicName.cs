using System.Text.RegularExpressions;
using Monitor.Host.Configuration;

namespace Monitor.Host.Kafka;

/// <summary>Kafka's rule for a topic's name.</summary>
internal static partial class TopicName
{
    public const string Rule = "a topic's name has up to 249 letters, digits, dots, hyphens and underscores";

    public static bool IsValid(string name) => Pattern().IsMatch(name);

    public static string Read(Setting setting) => IsValid(setting.Text()) ? setting.Text() : throw setting.Error(Rule + ".");

    [GeneratedRegex(@"^[a-zA-Z0-9._-]{1,249}\z")]
    private static partial Regex Pattern();
}
