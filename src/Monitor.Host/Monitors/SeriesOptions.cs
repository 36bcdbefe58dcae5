using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors.Gates;
using Monitor.Host.Monitors.Quality;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Monitors;

/// <summary>How a series is watched and who hears of it: a monitor's own settings, or those of an override.</summary>
internal sealed record SeriesOptions
{
    public DetectionSettings Detection { get; init; } = new();

    public IntervalOptions? Interval { get; init; }

    public GateRule? Gate { get; init; }

    public Limits? Limits { get; init; }

    public SubgroupRule? Subgroup { get; init; }

    /// <summary>Whether the profile is <c>quality</c>, which the detector knows as a process with other defaults.</summary>
    public bool IsQuality { get; init; }

    /// <summary>Whether <c>detectors</c> was written, so that no profile changes them.</summary>
    public bool SetsDetectors { get; init; }

    /// <summary>Whether <c>page_for.kinds</c> was written, so that no profile changes them.</summary>
    public bool SetsKinds { get; init; }

    public bool NeedsTimes => Interval is not null || Subgroup is { Size: null };

    /// <summary>Null is never.</summary>
    public SilenceRule? Silence { get; init; }

    /// <summary>The age from which a series pages. Null is from the end of its warm-up.</summary>
    public Extent? PageAfter { get; init; }

    public AlertLabels Alerting { get; init; } = new();

    /// <summary>The settings that give a saved series its meaning.</summary>
    public string StateKey => Detection.StateKey + (Interval is null ? "" : $"; {Interval}") + (Subgroup is null ? "" : $"; {Subgroup}");

    /// <summary>The written settings that led to <see cref="StateKey"/>, in the order in which they were applied.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> StateSettings { get; private init; } = [];

    /// <summary>These options with a section's settings on top.</summary>
    public SeriesOptions With(Section section)
    {
        var options = this;
        (Setting Value, string Cause)? fault = null;
        foreach (var setting in MonitorSettings.OfSeries)
        {
            if (section.At(setting.Key) is not { } value)
            {
                continue;
            }

            options = setting.Apply(options, value);
            options = setting.InStateKey ? options with { StateSettings = [.. options.StateSettings, new(setting.Key, value.Text())] } : options;

            // A later setting may mend a fault, as fewer blocks do for a short history. One that stays gets the line at which it arose.
            fault = FaultOf(options) is not { } cause ? null : cause == fault?.Cause ? fault : (value, cause);
        }

        return fault is { } left ? throw left.Value.Error($"{left.Cause}.") : options;
    }

    /// <summary>These options with settings on top that come from no file, each a key such as <c>page_for.min_ratio</c> and its value.</summary>
    public SeriesOptions With(IEnumerable<KeyValuePair<string, string>> settings) => settings.Aggregate(this, (options, setting) =>
    {
        var section = new Section(setting.Key);
        section.Override(setting.Key, new Setting(setting.Key, setting.Value));
        var changed = options.With(section);
        section.RefuseUnknownKeys();
        return changed;
    });

    /// <summary>These options as those of an override with the patterns, or of a monitor itself.</summary>
    public SeriesOptions Within(SeriesPatterns? patterns) => Gate is null ? this : this with { Gate = Gate.Within(patterns) };

    private static string? FaultOf(SeriesOptions options)
    {
        try
        {
            options.Detection.Validate();
            return options is { Subgroup: { Size: null }, Interval: not null } ? "an interval gives one value for each time, so a subgroup by time would have one part" : null;
        }
        catch (ArgumentException error)
        {
            return error.Message.TrimEnd('.');
        }
    }
}
