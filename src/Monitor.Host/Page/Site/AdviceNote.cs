using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The hint that <c>inspect</c> would give on a series' retained values, less what its configuration has settled.</summary>
internal static class AdviceNote
{
    private const int MostAsked = 16;

    public static Html Of(IFleet fleet, SeriesDetail detail, SeriesOptions options)
    {
        // Under a transform, on a circle or in subgroups the history no longer holds the readings.
        if (detail.Transform != Transform.None || options.Detection.Wrap is not null || options.Subgroup is not null || options.IsQuality
            || For(detail) is not { IsUrgent: true } advice || (advice.GuessesPrices && !IsMarket(fleet, detail.Snapshot.Monitor)))
        {
            return Html.None;
        }

        advice = options.StateSettings.Any(setting => setting.Key is "transform" or "wrap") ? advice with { Transform = null, Profile = null, Wrap = null } : advice;
        var settings = advice.Settings.Select(setting => setting.Key == "missing_values" ? $"{setting.Key}: [{setting.Value}]" : $"{setting.Key}: {setting.Value}")
            .Except(options.Detection.Profile == Profile.Returns ? ["profile: returns"] : []).ToList();
        return settings.Count == 0 ? Html.None : Html.Of($"""
            <p class="hint"><b>Hint:</b> {advice.Reason}. Consider {settings.Select((setting, i) => Html.Of($"{(i > 0 ? " and " : "")}<code>{setting}</code>"))}.</p>
            """);
    }

    private static Advice? For(SeriesDetail? detail) => detail is null ? null : Advice.For([.. detail.History.Values], detail.Snapshot.Series);

    // A few that wander among many that do not are a plant's slow measurements.
    private static bool IsMarket(IFleet fleet, string monitor)
    {
        var asked = fleet.Series().Where(series => series.Monitor == monitor).Take(MostAsked).ToList();
        return 2 * asked.Count(series => For(fleet.Find(monitor, series.Series)) is { GuessesPrices: true }) >= asked.Count;
    }
}
