using System.Text.Json;
using System.Text.RegularExpressions;
using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>
/// The overrides that a monitor's series were saved under. A saved series can be read only with its own settings, even to pass over it,
/// so the monitor's state key spells out the overrides that alter those. Without any such override the key has no trace of this.
/// </summary>
internal sealed partial class SavedOverrides(IReadOnlyList<(SeriesPatterns Series, SeriesOptions? Options)> overrides)
{
    /// <summary>The part that overrides add to a monitor's state key.</summary>
    public static string KeyOf(MonitorOptions monitor)
    {
        // The first match counts, so an earlier override matters even where it alters nothing.
        Entry[] entries =
        [
            .. monitor.Overrides.Select(entry => entry.Options.StateKey == monitor.Series.StateKey
                    ? new Entry(entry.Series.Written, null, [])
                    : new Entry(entry.Series.Written, entry.Options.StateKey, entry.Options.StateSettings))
                .Reverse().SkipWhile(entry => entry.StateKey is null).Reverse(),
        ];
        return entries.Length == 0 ? "" : $"; overrides={JsonSerializer.Serialize(entries, JsonSerializerOptions.Web)}";
    }

    /// <summary>The overrides in a saved key. Null where the keys differ in more than their overrides, so that no series can go on.</summary>
    public static SavedOverrides? In(string savedKey, string presentKey)
    {
        if (Part().Replace(savedKey, "") != Part().Replace(presentKey, ""))
        {
            return null;
        }

        try
        {
            var entries = Part().Match(savedKey) is { Success: true } part ? JsonSerializer.Deserialize<Entry[]>(part.Groups[1].Value, JsonSerializerOptions.Web)! : [];
            List<(SeriesPatterns Series, SeriesOptions? Options)> read =
                [.. entries.Select(entry => (new SeriesPatterns(entry.Series), entry.StateKey is null ? null : new SeriesOptions().With(entry.Settings)))];
            return read.Select(entry => entry.Options?.StateKey).SequenceEqual(entries.Select(entry => entry.StateKey)) ? new SavedOverrides(read) : null;
        }
        catch (Exception error) when (error is JsonException or UsageException)
        {
            // A newer release wrote it, with a setting that this one lacks.
            return null;
        }
    }

    /// <summary>Options with the state key that a series was saved under; null where that was the monitor's own.</summary>
    public SeriesOptions? For(string series) => overrides.FirstOrDefault(entry => entry.Series.Match(series)).Options;

    [GeneratedRegex(@"; overrides=(\[\{""series"":.*\}\])")]
    private static partial Regex Part();

    private sealed record Entry(IReadOnlyList<string> Series, string? StateKey, IReadOnlyList<KeyValuePair<string, string>> Settings);
}
