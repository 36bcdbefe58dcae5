using System.Text.RegularExpressions;

namespace Monitor.Host.Monitors;

/// <summary>Words for how two state keys differ. A key is a list of settings such as <c>transform=None season=none; interval=1m</c>.</summary>
internal static partial class StateKeys
{
    /// <summary>What one key says of the settings in which it differs from the other, such as <c>interval=1m</c> or <c>no interval</c>.</summary>
    public static string Difference(string key, string other)
    {
        var (own, others) = (SettingsOf(key), SettingsOf(other));
        var differing = own.Keys.Union(others.Keys).Where(name => own.GetValueOrDefault(name) != others.GetValueOrDefault(name));
        return string.Join(" and ", differing.Select(name => own.TryGetValue(name, out string? value) ? $"{name}={value}" : $"no {name}"));
    }

    private static Dictionary<string, string> SettingsOf(string key) =>
        Setting().Matches(key).DistinctBy(match => match.Groups[1].Value).ToDictionary(match => match.Groups[1].Value, match => match.Groups[2].Value);

    [GeneratedRegex(@"(\w+)=(.*?)(?=;? \w+=|\z)", RegexOptions.Singleline)]
    private static partial Regex Setting();
}
