using Monitor.Sinks.Events;

namespace Monitor.Host.Monitors;

/// <summary>Finds the overrides that no series can reach, because an earlier entry or <c>exclude</c> takes every name that they match.</summary>
internal static class UnreachableOverrides
{
    // No pattern holds this character, so only a wildcard matches it.
    private const char Unnamed = '\uFFFF';

    public static IEnumerable<string> Warnings(MonitorOptions monitor)
    {
        foreach (var (index, entry) in monitor.Overrides.Index())
        {
            var earlier = monitor.Overrides.Take(index).Select(other => other.Series).Append(monitor.Exclude).OfType<SeriesPatterns>();
            if (entry.Series.Written.All(pattern => earlier.Any(other => Covers(other, pattern))))
            {
                yield return $"monitor {monitor.Name}: overrides[{index}], for '{Spelling.Printable(string.Join(", ", entry.Series.Written))}', can never match. "
                    + "Its series are excluded or taken by an earlier entry, and only the first entry that matches counts.";
            }
        }
    }

    // Tries the shortest name that the pattern matches, and one too long for question marks to stand in for a star.
    private static bool Covers(SeriesPatterns earlier, string pattern)
    {
        string name = pattern.Replace('?', Unnamed);
        string filler = new(Unnamed, 1 + earlier.Written.Max(written => written.Count(c => c == '?')));
        string shortest = name.Replace("*", "", StringComparison.Ordinal);
        return earlier.Match(shortest == "" ? $"{Unnamed}" : shortest) && earlier.Match(name.Replace("*", filler, StringComparison.Ordinal));
    }
}
