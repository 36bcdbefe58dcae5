using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>What the overview and a series' page share.</summary>
internal static class SiteParts
{
    public static string NameOf(SeriesState state) => state == SeriesState.WarmingUp ? "warming up" : Spelling.Of(state);

    /// <summary>A muted series may be dead or wild, so it is never shown as calm.</summary>
    public static Html Badge(SeriesStatus status) => status.IsMuted ? Parts.Badge("muted", "muted") : Parts.Badge(Spelling.Of(status.State), NameOf(status.State));

    public static Html Link(string monitor, string series) => Html.Of($"""<a class="name" href="{SeriesAddress.Page(monitor, series)}">{series}</a>""");

    public static Html Link(AlertEvent alert) => Html.Of($"""<a class="name" href="{SeriesAddress.Page(alert)}">{alert.Series}</a>""");

    public static Html Choice(string address, string text, bool chosen) => Html.Of($"""<a href="{address}" aria-current="{(chosen ? "true" : "false")}">{text}</a>""");

    /// <summary>A time that the script follows with how long ago it was.</summary>
    public static Html Ago(DateTime? time, long index) => Html.Of($"""<span class="ago">{Parts.When(time, index)}</span>""");

    // After a restart an incident is open although its events are no longer among the latest.
    public static IReadOnlyList<Episode> Episodes(SeriesDetail detail, IEnumerable<OpenIncident> open) => Episode.From(
        open.Select(incident => incident.Latest)
            .Where(alert => alert.Monitor == detail.Snapshot.Monitor && alert.Series == detail.Snapshot.Series)
            .Concat(detail.Events)
            .Select(alert => alert.Change));

    public static Picture PictureOf(SeriesDetail detail, IReadOnlyList<Episode> episodes, SeriesHistory? history = null) =>
        Picture.OfEpisodes(Trace.Of(history ?? detail.History), detail.Transform, episodes) with { IsRestless = detail.Snapshot.Status.IsRestless == true };
}
