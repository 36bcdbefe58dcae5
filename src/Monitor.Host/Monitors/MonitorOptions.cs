using System.Text.RegularExpressions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;

namespace Monitor.Host.Monitors;

/// <summary>What a monitor reads and how it watches it: all that the daemon and <c>replay</c> share.</summary>
internal sealed partial record MonitorOptions
{
    public required string Name { get; init; }

    public required MessageOptions Messages { get; init; }

    public required DetectionSettings Detection { get; init; }

    public IReadOnlyList<(SeriesPatterns Series, DetectionSettings Detection)> Overrides { get; init; } = [];

    public SeriesPatterns? Include { get; init; }

    public SeriesPatterns? Exclude { get; init; }

    public IntervalOptions? Interval { get; init; }

    public int MaxSeries { get; init; }

    /// <summary>Null is never.</summary>
    public TimeSpan? ForgetAfter { get; init; }

    /// <summary>The settings that give saved series their meaning. State saved under another key cannot be continued.</summary>
    public string StateKey => $"{Messages.StateKey}; {Detection.StateKey}" + (Interval is null ? "" : $"; {Interval}");

    public static MonitorOptions Read(Section monitor)
    {
        var detection = DetectionReader.Read(monitor);
        return new MonitorOptions
        {
            Name = monitor["name"] is { } name ? ReadName(name) : "replay",
            Messages = MessageOptions.Read(monitor, detection.TimeZone),
            Detection = detection,
            Overrides = [.. (monitor["overrides"]?.List() ?? []).Select(item => item.Section()).Select(entry =>
                (SeriesPatterns.Read(entry.Required("series")), DetectionReader.ReadOverridable(entry, detection)))],
            Include = monitor["include"] is { } include ? SeriesPatterns.Read(include) : null,
            Exclude = monitor["exclude"] is { } exclude ? SeriesPatterns.Read(exclude) : null,
            Interval = IntervalOptions.Read(monitor),
            MaxSeries = monitor["max_series"]?.Whole(1, 1_000_000_000) ?? 200_000,
            ForgetAfter = monitor["forget_after"] is not { } forget ? TimeSpan.FromDays(90) : forget.Text() == "never" ? null : forget.Duration(),
        };
    }

    public bool Watches(ReadOnlySpan<char> series) => Include?.Match(series) != false && Exclude?.Match(series) != true;

    /// <summary>The first override that matches, or else the monitor's own settings.</summary>
    public DetectionSettings DetectionFor(string series) => Overrides.FirstOrDefault(entry => entry.Series.Match(series)).Detection ?? Detection;

    private static string ReadName(Setting name) =>
        NamePattern().IsMatch(name.Text()) ? name.Text() : throw name.Error("a name has up to 100 letters, digits, spaces, dots, hyphens and underscores.");

    [GeneratedRegex(@"^[\w. -]{1,100}\z")]
    private static partial Regex NamePattern();
}
