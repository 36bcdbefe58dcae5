using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Sinks.Events;

namespace Monitor.Host.Monitors;

/// <summary>Defaults and choices for help texts, spelt as a user would write them.</summary>
internal static class SettingHelp
{
    public static string Default(string value) => $"Default: {value}.";

    public static string Default(double value) => Default(value.ToString(CultureInfo.InvariantCulture));

    public static string Default(Extent? extent) =>
        extent?.Count is { } count ? Default(count) : Default(extent?.Duration is { } duration ? Durations.Format(duration) : "none");

    public static string Default<T>(T choice)
        where T : struct, Enum => Default(Spelling.Of(choice));

    public static string Default<T>(IEnumerable<T> choices)
        where T : struct, Enum => Default(string.Join(',', choices.Select(Spelling.Of)));

    public static string OneOf<T>(string between = "|")
        where T : struct, Enum => string.Join(between, Enum.GetValues<T>().Select(Spelling.Of));

    public static string AnyOf<T>(T[] choices)
        where T : struct, Enum => $"Any of {string.Join(", ", choices[..^1].Select(Spelling.Of))} and {Spelling.Of(choices[^1])}, with commas";
}
