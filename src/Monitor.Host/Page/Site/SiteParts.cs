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

    /// <summary>A muted series may be dead or wild, and a stopped one is not analysed, so neither is shown as calm.</summary>
    public static Html Badge(SeriesSnapshot series) => series switch
    {
        { Status.IsMuted: true } => Parts.Badge("muted", "muted"),
        { Gate.State: GateState.Stopped, Status.State: not SeriesState.Changed } => Parts.Badge("plain", "stopped"),
        { Status.State: var state } => Parts.Badge(Spelling.Of(state), NameOf(state)),
    };

    /// <summary>Says so where the machine is stopped, or where its gate does not work.</summary>
    public static Html GateNotice(GateStatus? gate)
    {
        var since = gate?.Since is null ? Html.None : Html.Of($" since {Ago(gate.Since, 0)}");
        return gate?.State switch
        {
            GateState.Stopped => Html.Of($"""<p class="lead">The machine has been stopped{since}, by <code>{gate.Series}</code>. Readings are counted and not analysed.</p>"""),
            GateState.Silent => Html.Of($"""<p class="hint">Its gate <code>{gate.Series}</code> has been silent{since}, so this series is watched all the time.</p>"""),
            GateState.Unseen => Html.Of($"""
                <p class="hint">Its gate <code>{gate.Series}</code> has not been seen in this partition, so this series is watched all the time. Check the name, and key the topic by machine.</p>
                """),
            _ => Html.None,
        };
    }

    public static Html Link(string monitor, string series) => Html.Of($"""<a class="name" href="{SeriesAddress.Page(monitor, series)}">{series}</a>""");

    public static Html Link(AlertEvent alert) => Html.Of($"""<a class="name" href="{SeriesAddress.Page(alert)}">{alert.Series}</a>""");

    public static Html Choice(string address, string text, bool chosen) => Html.Of($"""<a href="{address}" aria-current="{(chosen ? "true" : "false")}">{text}</a>""");

    /// <summary>A time that the script follows with how long ago it was.</summary>
    public static Html Ago(DateTime? time, long index) => Html.Of($"""<span class="ago">{Parts.When(time, index)}</span>""");

    // After a restart an incident is open although its events are no longer among the latest.
    public static IReadOnlyList<Episode> Episodes(SeriesDetail detail, IEnumerable<OpenIncident> open) => Episode.From(
        open.Select(incident => incident.Latest)
            .Where(alert => alert.Monitor == detail.Snapshot.Monitor && alert.Series == detail.Snapshot.Series)
            .Select(alert => Present(alert.Change, detail))
            .Concat(detail.Events.Select(alert => alert.Change)));

    /// <summary>An open incident's latest event with its present figures, which move on without events.</summary>
    public static ChangeEvent Present(ChangeEvent told, SeriesDetail? detail) =>
        detail?.Present.FirstOrDefault(change => (change.Kind, change.OpenedIndex) == (told.Kind, told.OpenedIndex)) ?? told;

    public static Picture PictureOf(SeriesDetail detail, IReadOnlyList<Episode> episodes, SeriesHistory? history = null) =>
        Picture.OfEpisodes(Trace.Of(history ?? detail.History), detail.Transform, episodes) with { IsRestless = detail.Snapshot.Status.IsRestless == true, IsOfContrasts = detail.Chart is not null };
}
