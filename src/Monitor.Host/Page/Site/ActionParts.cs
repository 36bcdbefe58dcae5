using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>The buttons of actions, the form that confirms one, and what actions have done.</summary>
internal static class ActionParts
{
    /// <summary>It stands outside the regions that refresh, so what is typed stays. The script fills it in.</summary>
    public static Html Dialog { get; } = Html.Of($"""
        <dialog id="action" aria-labelledby="action-title"><form>
        <h2 id="action-title"></h2>
        <p class="note" id="action-effect"></p>
        <label id="action-length">For<input name="for" value="2h" required autocomplete="off"><small>Such as 30m, 2 hours or 3d.</small></label>
        <label>Comment<input name="comment" maxlength="{OperatorAction.LongestComment}" placeholder="Why, for whoever comes next" autocomplete="off"></label>
        <p class="note" id="action-sent" hidden>The action has been sent. Closing this does not take it back.</p>
        <p role="alert" hidden></p>
        <div class="actions"><button type="submit"></button><button type="button">Cancel</button></div>
        </form></dialog>
        """);

    // As a query, the names pass through the markup whatever characters they hold.
    public static Html Buttons(string monitor, string series, params ActionKind[] kinds) => Html.Join(kinds.Select(kind => Html.Of(
        $"""<button type="button" data-action="{Spelling.Of(kind)}" data-target="{SeriesAddress.Query(monitor, series)}" title="{Effect(kind)}">{kind.ToString()}</button>""")));

    /// <summary>They act on all series of an upset.</summary>
    public static Html UpsetButtons(string monitor, string upset) => Html.Join(new[] { ActionKind.Accept, ActionKind.Mute }.Select(kind => Html.Of($"""
        <button type="button" data-action="{Spelling.Of(kind)}" data-target="?monitor={Uri.EscapeDataString(monitor)}&amp;upset={upset}"
        title="{(kind == ActionKind.Accept ? "For each series whose incident is still open:" : "For each of its series:")} {Effect(kind)}">{kind.ToString()} all</button>
        """)));

    /// <summary>For the top of a series' page.</summary>
    public static Html MuteNotice(SeriesDetail detail) => !detail.Snapshot.Status.IsMuted ? Html.None : Html.Of($"""
        <section class="card verdict muted">
        <p><strong>Muted</strong> {Cause(detail.Snapshot)}. It pages nobody and learns nothing, whatever its values do.<small>{MuteComment(detail)}</small></p>
        <div class="actions">{Unmute(detail.Snapshot)}</div>
        </section>
        """);

    public static Html MutedTable(IFleet fleet, Leaders<SeriesSnapshot> muted) => muted.Total == 0 ? Html.None : Html.Of($"""
        <h2>Muted</h2>
        {MutedRows(fleet, muted.InOrder)}
        {(muted.Total > muted.InOrder.Count() ? Html.Of($"""<p class="note"><a href="{SeriesList.AllMuted}">See all {muted.Total:N0} muted series.</a></p>""") : Html.None)}
        """);

    public static Html MutedRows(IFleet fleet, IEnumerable<SeriesSnapshot> muted) => Parts.Table(
        muted,
        new("Series", series => SiteParts.Link(series.Monitor, series.Series), "leading"),
        new("Monitor", series => series.Monitor, "wide"),
        new("Muted", Cause, "line quiet"),
        new("Comment", series => MuteComment(fleet.Find(series.Monitor, series.Series)), "line comment"),
        new("Last seen", series => series.Status.LastTime is { } time ? SiteParts.Ago(time, 0) : Html.Of($"{Parts.Unknown}"), "wide"),
        new("", series => Html.Of($"""<div class="actions">{Unmute(series)}</div>"""), "trailing number"));

    public static Html Log(SeriesDetail detail)
    {
        var series = detail.Snapshot;
        var log = detail.Actions.Count == 0 ? Parts.Note("None yet.") : Parts.Table(
            detail.Actions.Reverse(),
            new("Time", action => Parts.When(action.Time, 0), "line quiet"),
            new("Action", action => Html.Of($"<b>{action.Kind.ToString()}</b>{(action.Until is null ? Html.None : Html.Of($" until {Parts.When(action.Until, 0)}"))}"), "leading"),
            new("Comment", action => action.Comment, "line comment"),
            new("Offset", action => Parts.Number(action.Offset), "number wide"));
        return Html.Of($"""
            <div class="bar">
            <h2>Actions</h2>
            <div class="actions">{Buttons(series.Monitor, series.Series, ActionKind.Accept, ActionKind.Mute)}{Unmute(series)}
            {Buttons(series.Monitor, series.Series, ActionKind.Reset)}</div>
            </div>
            <div id="action-log">{log}</div>
            """);
    }

    private static string? MuteComment(SeriesDetail? detail) =>
        detail?.Snapshot.MutedUntil is null ? null : detail.Actions.LastOrDefault(action => action.Kind == ActionKind.Mute)?.Comment;

    private static Html Unmute(SeriesSnapshot series) => series.MutedUntil is null ? Html.None : Buttons(series.Monitor, series.Series, ActionKind.Unmute);

    private static Html Cause(SeriesSnapshot series) => series.MutedUntil is null ? Html.Of($"by a maintenance window") : Html.Of($"until {Parts.When(series.MutedUntil, 0)}");

    private static string Effect(ActionKind kind) => kind switch
    {
        ActionKind.Accept => "What the series does now becomes normal, and will not page again. Its open incidents end. Do not accept a fault.",
        ActionKind.Mute => "The series pages nobody and learns nothing. What is still wrong afterwards pages.",
        ActionKind.Unmute => "The mute ends now. What is still wrong pages.",
        _ => "For equipment that was replaced. The series forgets its past for good, and cannot page while it warms up again.",
    };
}
