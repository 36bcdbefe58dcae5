using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Sinks.Alertmanager;

namespace Monitor.Host.Monitors;

/// <summary>How a series is watched and who hears of it: a monitor's own settings, or those of an override.</summary>
internal sealed record SeriesOptions
{
    public DetectionSettings Detection { get; init; } = new();

    public IntervalOptions? Interval { get; init; }

    /// <summary>Null is never.</summary>
    public SilenceRule? Silence { get; init; }

    /// <summary>The age from which a series pages. Null is from the end of its warm-up.</summary>
    public Extent? PageAfter { get; init; }

    public AlertLabels Alerting { get; init; } = new();

    /// <summary>The settings that give a saved series its meaning.</summary>
    public string StateKey => Detection.StateKey + (Interval is null ? "" : $"; {Interval}");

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
            fault = FaultOf(options.Detection) is not { } cause ? null : cause == fault?.Cause ? fault : (value, cause);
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

    private static string? FaultOf(DetectionSettings detection)
    {
        try
        {
            detection.Validate();
            return null;
        }
        catch (ArgumentException error)
        {
            return error.Message.TrimEnd('.');
        }
    }
}
