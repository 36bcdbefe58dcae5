using Monitor.Host.Configuration;

namespace Monitor.Host.Monitors;

/// <summary>An entry of <c>overrides</c>. What it does not set is the monitor's.</summary>
/// <param name="Series">Which series it is for.</param>
/// <param name="Options">All that holds for them.</param>
/// <param name="Written">Its own settings, by keys such as <c>page_for.kinds</c>.</param>
internal sealed record SeriesOverride(SeriesPatterns Series, SeriesOptions Options, IReadOnlyList<KeyValuePair<string, Setting>> Written)
{
    public static SeriesOverride Read(Section entry, SeriesOptions monitor)
    {
        if (MonitorSettings.OfMonitor.FirstOrDefault(setting => entry.Has(setting.Key)) is { } misplaced)
        {
            throw entry.Required(misplaced.Key).Error("this holds for a whole monitor, so an override cannot set it.");
        }

        var patterns = SeriesPatterns.Read(entry.Required("series"));
        return new SeriesOverride(
            patterns,
            monitor.With(entry).Within(patterns),
            [.. MonitorSettings.OfSeries.Where(setting => entry.At(setting.Key) is not null).Select(setting => KeyValuePair.Create(setting.Key, entry.At(setting.Key)!))]);
    }
}
