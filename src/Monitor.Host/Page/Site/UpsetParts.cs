using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>An upset as the other pages show it.</summary>
internal static class UpsetParts
{
    public static Html Card(UpsetView upset, AlertSettings alerts)
    {
        var (monitor, _, change) = upset.Latest;
        int open = upset.Members.Count(member => member.Ending is null);
        var axis = new TimeAxis(upset.Members[0].StartedAt.Ticks, upset.Members.Max(member => member.PagedAt).Ticks, IsTime: true);
        var pages = Timeline.Bars(axis, upset.Members.Select(member => (member.PagedAt.Ticks, 1L)));
        string?[] named =
        [
            UpsetText.MovedTogether(upset.Members) ? null : $"first {upset.Members[0].Series}",
            UpsetText.Largest(upset.Members) is { } largest ? $"largest {largest.Series}" : null,
        ];
        return Html.Of($"""
            <li class="card upset">
            <div>{SiteParts.Link(upset.Latest)}<small>{monitor}</small></div>
            <div><strong>Upset of {Parts.Count(upset.SeriesCount, "series")}</strong><small>{Parts.Number(open)} of {Parts.Count(upset.Members.Count, "incident")} open</small></div>
            <div>since {SiteParts.Ago(change.ChangeTime, 0)}<small>{string.Join(", ", named.OfType<string>())}</small></div>
            <div class="thumbnail"><svg class="plot" height="44" viewBox="0 0 {TimeAxis.Columns} {Timeline.Height}" preserveAspectRatio="none" role="img" aria-label="When its series paged">{pages}</svg></div>
            {alerts.Actions(upset.Latest)}
            </li>
            """);
    }

    /// <summary>For the page of a series whose incident is in an upset.</summary>
    public static Html Membership(SiteView view, AlertEvent incident)
    {
        if (view.Record.MembershipOf(incident.Incident) is not { } membership || view.Record.FindUpset(membership.Upset)?.Latest is not { } upset)
        {
            return Html.None;
        }

        return Html.Of($"""<p class="hint">This incident is part of <a href="{SeriesAddress.Upset(membership.Upset)}">an upset in the group {upset.Series}</a>.</p>""");
    }
}
