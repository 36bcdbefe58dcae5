using Microsoft.AspNetCore.Http;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Host.Peers;
using Monitor.Host.Upsets;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>The page that an upset's alert links to: its series on one time axis, in the order in which they moved.</summary>
internal static class UpsetPage
{
    private const int MostDrawn = 40;
    private const int MostListed = 200;

    // However short the upset is, this many values on each side show what its series are like.
    private const int ValuesAround = 30;

    public static Sheet Answer(SiteView view, Query query)
    {
        if (view.Record.FindUpset(query.Incident) is not { } upset)
        {
            return new Sheet("Unknown upset", Html.Of($"""
                <div id="detail" data-live>
                <h1>Unknown upset</h1>
                <p class="lead">{view.RecordGap ?? "The record has no such upset. It may be older than state.keep_events."}</p>
                <p><a href="history?kind=group">See the upsets in the record.</a></p>
                </div>
                """), view.RecordGap is null ? StatusCodes.Status404NotFound : StatusCodes.Status503ServiceUnavailable);
        }

        var (monitor, group, _) = upset.Latest;
        return new Sheet($"Upset in {group}", Html.Of($"""
            <div id="detail" data-live>
            <p class="crumbs"><a href="./">Overview</a> / {monitor}</p>
            <h1>Upset in <span class="name">{group}</span> {(upset.IsOpen ? Parts.Badge("firing", "open") : Parts.Badge("resolved", "over"))}</h1>
            <section class="card verdict upset">{Facts(upset)}{(upset.IsOpen ? view.Alerts.Actions(upset.Latest) : Html.None)}</section>
            {Plot(view.Fleet, upset)}
            <h2>Incidents</h2>
            {Table(upset)}
            </div>
            """));
    }

    private static Html Facts(UpsetView upset)
    {
        var (change, first) = (upset.Latest.Change, upset.Members[0]);
        int open = upset.Members.Count(member => member.Ending is null);
        return Parts.Facts(
            Parts.Fact("Series", Parts.Number(upset.SeriesCount), $"{Parts.Number(open)} of {Parts.Count(upset.Members.Count, "incident")} open"),
            Parts.Fact("Began", SiteParts.Ago(change.ChangeTime, 0)),
            Parts.Fact("Alarm", Parts.When(change.OpenedTime, 0)),
            upset.IsOpen ? Html.None : Parts.Fact("Ended", Parts.When(change.DetectedTime, 0)),
            Parts.Fact("First to move", SiteParts.Link(first.Alarm), UpsetText.MovedTogether(upset.Members) ? "at once with others" : ChangeText.Size(first)),
            UpsetText.Largest(upset.Members) is { } largest ? Parts.Fact("Largest", SiteParts.Link(largest.Alarm), ChangeText.Size(largest)) : Html.None);
    }

    private static Html Plot(FleetView fleet, UpsetView upset)
    {
        var all = upset.Members.GroupBy(member => member.Series).ToList();

        // The largest is always drawn, however late it began.
        string? largest = UpsetText.Largest(upset.Members)?.Series;
        var drawn = all.Where((series, place) => place < MostDrawn || series.Key == largest)
            .Select(series => (Members: series, Detail: fleet.Find(upset.Latest.Monitor, series.Key))).ToList();
        var axis = AxisOf([.. drawn.SelectMany(row => row.Members)], [.. drawn.Select(row => row.Detail).OfType<SeriesDetail>()], upset.IsOpen);
        var rows = drawn.Select(row => Row(row.Members, row.Detail, axis)).ToList();
        bool hasValues = drawn.Exists(row => row.Detail?.History.Times is [var oldest, ..] && oldest.Ticks < axis.To);
        return Html.Of($"""
            <section class="card" id="together">
            <div class="heading"><h2>In the order in which they moved</h2>{Timeline.Legend(drawn.SelectMany(row => row.Members).Select(member => ChangeText.ToneOf(member.Alarm.Change)))}</div>
            {Timeline.Of(hasValues ? "together" : "together bare", axis, rows)}
            {Parts.Note((all.Count > drawn.Count ? $"{drawn.Count} of {Parts.Count(all.Count, "series")} are drawn. " : "")
                + (hasValues ? "Each series has a scale of its own. " : "The series no longer hold the values of that time. ") + "A start is an estimate, so the first to move need not be the cause.")}
            </section>
            """);
    }

    // A long upset must not squeeze its onset, which is what tells the cause.
    private static TimeAxis AxisOf(List<Member> members, List<SeriesDetail> details, bool isOpen)
    {
        long first = members.Min(member => member.StartedAt).Ticks, last = Math.Max(first, members.Max(member => member.PagedAt).Ticks);
        long pace = details.Select(detail => detail.History.Times is [var oldest, .., var newest] times ? (newest - oldest).Ticks / (times.Count - 1) : 0).DefaultIfEmpty().Max();
        long margin = Math.Max(Math.Max((last - first) / 3, ValuesAround * Math.Min(pace, TimeSpan.TicksPerDay * 366)), TimeSpan.TicksPerSecond);
        long now = details.Max(detail => detail.Snapshot.Status.LastTime)?.Ticks ?? (isOpen ? last : long.MaxValue);
        return new TimeAxis(Math.Max(0, first - margin), Math.Min(Math.Min(last + margin, Math.Max(last, now)), DateTime.MaxValue.Ticks), IsTime: true);
    }

    private static TimelineRow Row(IGrouping<string, Member> members, SeriesDetail? detail, TimeAxis axis)
    {
        var strip = new IncidentStrip(axis);
        foreach (var member in members)
        {
            strip.Add(Told(member));
        }

        strip.End(new DateTime(axis.To, DateTimeKind.Utc), 0);
        var worst = UpsetText.Largest(members) ?? members.First();
        return new TimelineRow(
            members.Key,
            SeriesAddress.Page(worst.Alarm),
            Html.Of($"{strip.ToShapes()}{(detail is null ? Html.None : Timeline.Values(axis, detail.History))}"),
            Parts.Badge(Spelling.Of(ChangeText.ToneOf(worst.Alarm.Change)), ChangeText.Size(worst)));
    }

    private static ChangeEvent Told(Member member) => member.Ending is { } ending ? Episode.Follow(member.Alarm.Change, ending) : member.Alarm.Change;

    private static Html Table(UpsetView upset) => Html.Of($"""
        {Parts.Table(
            upset.Members.Take(MostListed),
            new("Series", member => SiteParts.Link(member.Alarm), "leading"),
            new("Change", member => ChangeText.Badge(member.Alarm.Change), "trailing"),
            new("Began", member => Parts.When(member.StartedAt, 0), "line quiet"),
            new("Size", member => ChangeText.Size(member.Alarm.Change), "line"),
            new("Outcome", member => Html.Of($"{(member.Ending is null ? "still open" : ChangeText.Outcome(member.Ending.Reason))}<small>{(member.IsCovered ? "" : "also paged by itself")}</small>"), "line quiet"))}
        {(upset.Members.Count > MostListed ? Parts.Note($"These are the first {MostListed} of {Parts.Number(upset.Members.Count)}. The history's CSV file names the upset of each incident.") : Html.None)}
        """);
}
