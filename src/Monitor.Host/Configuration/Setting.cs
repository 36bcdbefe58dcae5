using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using YamlDotNet.RepresentationModel;

namespace Monitor.Host.Configuration;

/// <summary>One value of a configuration file or one flag. It knows its place, so every complaint about it names the line.</summary>
internal sealed class Setting
{
    private const int LongestShown = 60;

    // Every whole number up to here is exact as a double.
    private const double LargestCount = 9e15;

    private readonly string? text;
    private readonly IReadOnlyList<Setting>? items;
    private readonly Section? section;

    /// <param name="place">Such as <c>plant.yaml, line 7: monitors[0].topic</c>, or <c>--season</c>.</param>
    /// <param name="text">The value.</param>
    /// <param name="written">The value as written, where that differs. Messages show this, never what the environment holds.</param>
    public Setting(string place, string text, string? written = null) => (Place, this.text, Written) = (place, text, written ?? text);

    public Setting(string place, IReadOnlyList<Setting> items) => (Place, this.items) = (place, items);

    public Setting(string place, Section section) => (Place, this.section) = (place, section);

    private Setting(string place) => (Place, text, items, section) = (place, "", [], new Section(place));

    public string Place { get; }

    public bool IsText => text is not null;

    public bool IsSection => section is not null;

    public bool IsFromEnvironment => Written != text;

    private string Written { get; } = "";

    private string Shown => $"'{Spelling.Printable(Written.Length > LongestShown ? Written[..LongestShown] + "..." : Written)}'";

    /// <summary>A key with nothing after it: empty as text, as a list and as a section.</summary>
    public static Setting Blank(string place) => new(place);

    public UsageException Error(string cause) => new($"{Place}: {cause}");

    /// <summary>The text, which may be empty.</summary>
    public string AnyText() => text ?? throw Error($"expected a single value, not {(IsSection ? "keys" : "a list")}.");

    public string Text() => AnyText() is { Length: > 0 } value ? value : throw Error("the value is empty.");

    /// <summary>Null where the value is a word, such as <c>none</c>, that switches the setting off.</summary>
    public Setting? Unless(string word) => text == word ? null : this;

    public Section Section() => section ?? throw Error($"expected keys with values, not {(IsText ? "a single value" : "a list")}.");

    /// <summary>The items of a list. Anything else is a list of one.</summary>
    public IReadOnlyList<Setting> List() => items ?? [this];

    public IReadOnlyList<string> Texts() => [.. List().Select(item => item.Text())];

    public bool Flag() => Text().ToLowerInvariant() switch
    {
        "true" or "yes" or "on" => true,
        "false" or "no" or "off" => false,
        _ => throw Error($"{Shown} is neither true nor false."),
    };

    public double Number(double min = double.MinValue, double max = double.MaxValue)
    {
        double value = ParseNumber() ?? throw Error($"{Shown} is not a number.");
        return value >= min && value <= max ? value : throw Error(
            max == double.MaxValue ? $"{Shown} must be at least {Limit(min)}." : $"{Shown} must lie between {Limit(min)} and {Limit(max)}.");
    }

    public int Whole(int min = int.MinValue, int max = int.MaxValue) =>
        Number(min, max) is var value && double.IsInteger(value) ? (int)value : throw Error($"{Shown} is not a whole number.");

    public TimeSpan Duration() => Durations.Parse(Text()) ?? throw Error($"{Shown} is not a duration. Write it like 500ms, 30s, 5m, 12h, 90d, 2w or 4y.");

    public TimeSpan Duration(TimeSpan min, TimeSpan max) => Duration() is var value && value >= min && value <= max
        ? value
        : throw Error($"{Shown} must lie between {Durations.Format(min)} and {Durations.Format(max)}.");

    public Extent CountOrDuration() => ParseNumber() is >= 1 and <= LargestCount and var count && double.IsInteger(count)
        ? Extent.OfCount((long)count)
        : Extent.OfDuration(Durations.Parse(Text()) ?? throw Error($"{Shown} is neither a count of values nor a duration such as 30s, 12h, 90d or 4y."));

    public T Choice<T>()
        where T : struct, Enum => Choice(Enum.GetValues<T>());

    public T Choice<T>(IReadOnlyList<T> allowed)
        where T : struct, Enum
    {
        List<string> names = [.. allowed.Select(Spelling.Of)];
        int index = names.IndexOf(Text());
        return index >= 0 ? allowed[index] : throw Error($"{Shown} is not a choice here. {Nearest.Hint(Text(), names)}");
    }

    /// <summary>A list of choices, or choices with commas between them as in a flag.</summary>
    public IReadOnlyList<T> Choices<T>(params T[] allowed)
        where T : struct, Enum
    {
        var parts = items ?? [.. Text().Split(',', StringSplitOptions.TrimEntries).Select(part => new Setting(Place, part, Written == text ? null : Written))];
        return parts.Count > 0 ? [.. parts.Select(part => part.Choice(allowed))] : throw Error("the list is empty.");
    }

    /// <summary>An http or https address. It is never shown: it may hold a secret.</summary>
    public Uri Url() => Uri.TryCreate(Text(), UriKind.Absolute, out var url) && url.Scheme is "http" or "https"
        ? url
        : throw Error("expected an address that starts with http:// or https://.");

    public TimeZoneInfo TimeZone() => TimeZoneInfo.TryFindSystemTimeZoneById(Text(), out var zone)
        ? zone
        : throw Error($"{Shown} is not a time zone. Did you mean '{Nearest.To(Text(), TimeZoneInfo.GetSystemTimeZones().Select(known => known.Id)) ?? "UTC"}'?");

    /// <summary>YAML for one line. A variable stays its name, since it may hold a secret.</summary>
    public YamlNode AsWritten() =>
        IsText ? new YamlScalarNode(Written) { Style = Written is not ("" or "~") && !Written.Any(char.IsControl) ? ScalarStyle.Any : ScalarStyle.DoubleQuoted }
        : IsSection ? new YamlMappingNode(Section().Entries().Select(entry => KeyValuePair.Create((YamlNode)entry.Key, entry.Value.AsWritten()))) { Style = MappingStyle.Flow }
        : new YamlSequenceNode(List().Select(item => item.AsWritten())) { Style = SequenceStyle.Flow };

    /// <summary>Complains of the first key at or below this setting that nobody has asked for.</summary>
    public void RefuseUnknownKeys()
    {
        section?.RefuseUnknownKeys();
        foreach (var item in items ?? [])
        {
            item.RefuseUnknownKeys();
        }
    }

    private static string Limit(double limit) => limit.ToString("#,0.######", CultureInfo.InvariantCulture);

    private double? ParseNumber() =>
        double.TryParse(Text().Replace("_", "", StringComparison.Ordinal), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : null;
}
