using Microsoft.AspNetCore.Http;
using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Plots;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;

namespace Monitor.Host.Page.Site;

/// <summary>The page at <c>/history</c>: the incidents and actions of the record, by the time of their pages.</summary>
internal sealed class HistoryPage
{
    private const int PageSize = 50;
    private const int ActionsShown = 20;
    private const double DaysInWeek = 7;

    private static readonly string[] FilterNames = ["from", "to", "monitor", "series", "q", "kind"];

    private readonly SiteView view;
    private readonly Query query;
    private readonly List<IncidentRow> rows;
    private readonly List<RecordedAction> actions;

    public HistoryPage(SiteView view, Query query)
    {
        (this.view, this.query) = (view, query);
        rows = view.Incidents(IncidentState.All, alert => query.SelectsNameAndKind(alert) && query.Covers(alert.Change.OpenedTime), withPresentFigures: false);
        actions = [.. view.Record.Actions().Where(query.Selects).Reverse()];
    }

    public IResult Answer()
    {
        if (query.IsCsv)
        {
            return query["of"] == "actions" ? Csv.Actions(actions, forASpreadsheet: true) : Csv.Incidents(rows, view.Record, forASpreadsheet: true);
        }

        return new Sheet("History", Html.Of($"""
            <h1>History{(query.Series is null ? "" : $" of {query.Series}")}</h1>
            {Form()}
            <div id="history" data-live>
            {(rows.Count == 0 ? Parts.Note("The record has no incident that matches.") : Html.Of($"{Totals()}{Incidents()}"))}
            {Actions()}
            </div>
            """))
        {
            ShowsRecord = true,
        }.ToPage(view);
    }

    private static Html Option(string value, string text, string? chosen) => Html.Of($"""<option value="{value}"{(value == (chosen ?? "") ? " selected" : "")}>{text}</option>""");

    private static Html Outcome(IncidentRow row)
    {
        var change = row.Latest.Change;
        if (row.IsOpen)
        {
            return Parts.Badge("firing", "open");
        }

        string outcome = row.Latest.Upset is null ? ChangeText.Outcome(change.Reason) : "over";
        return Html.Of($"{outcome}{(change.DetectedTime - change.OpenedTime is { Ticks: > 0 } length ? $" after {Parts.Length(length)}" : "")}<small>{row.Latest.Comment}</small>");
    }

    private Html Form()
    {
        var monitors = view.Alerts.Monitors.Select(monitor => monitor.Name).Union(query.Monitor is null ? [] : [query.Monitor]);
        var kinds = Enum.GetValues<ChangeKind>().Select(kind => Option(Spelling.Of(kind), kind == ChangeKind.Group ? "upset" : Spelling.Of(kind), query["kind"]));
        return Html.Of($"""
            <form class="filters" action="history">
            <label>From (UTC){Day("from", query.From)}</label>
            <label>Before (UTC){Day("to", query.To)}</label>
            <label>Monitor<select name="monitor">{Option("", "all", query.Monitor)}{monitors.Select(name => Option(name, name, query.Monitor))}</select></label>
            <label>Kind<select name="kind">{Option("", "all", query["kind"])}{kinds}</select></label>
            <label class="search">Series<input type="search" name="{(query.Series is null ? "q" : "series")}" value="{query.Series ?? query.Search}" placeholder="A part of its name"></label>
            <div class="actions"><button type="submit">Show</button>{(FilterNames.Any(name => query[name] is not null) ? Html.Of($"""<a href="history">Clear</a>""") : Html.None)}</div>
            </form>
            """);

        // An address may give a time of day, which a date field would drop.
        Html Day(string name, DateTime? time) => time is { TimeOfDay.Ticks: > 0 } exact
            ? Html.Of($"""<input name="{name}" value="{Spelling.Time(exact)}">""")
            : Html.Of($"""<input type="date" name="{name}" value="{(time is { } day ? Spelling.Moment(day) : "")}">""");
    }

    // A page is what wakes a person: an upset, or an incident that no upset spoke for.
    private Html Totals()
    {
        List<DateTime?> pages = [.. rows.Where(row => view.Record.MembershipOf(row.Id)?.IsCovered != true).Select(row => row.Latest.Change.OpenedTime)];
        int upsets = rows.Count(row => row.Latest.Upset is not null);
        var now = view.Fleet.Series().Select(series => series.Status.LastTime).Concat(pages).Max();
        var (from, to) = (query.From ?? pages.Min(), query.To < now ? query.To : now);
        var most = rows.Where(row => row.Latest.Upset is null).CountBy(row => (row.Latest.Monitor, row.Latest.Series)).OrderByDescending(series => series.Value).FirstOrDefault();
        bool isLong = to - from >= TimeSpan.FromDays(1);
        return Html.Of($"""
            <div class="card totals">{Parts.Facts(
                isLong
                    ? Parts.Fact("Pages", $"{Parts.Rate(pages.Count * DaysInWeek / (to - from)!.Value.TotalDays)} a week", $"{Parts.Number(pages.Count)} in {Parts.Length((to - from)!.Value)}")
                    : Parts.Fact("Pages", Parts.Number(pages.Count)),
                Parts.Fact("Incidents", Parts.Number(rows.Count - upsets), $"{Parts.Number(rows.Count(row => row.IsOpen && row.Latest.Upset is null))} open"),
                Parts.Fact("Upsets", Parts.Number(upsets), upsets == 0 ? null : "each counts as one page"),
                most.Value > 1 ? Parts.Fact("Most incidents", SiteParts.Link(most.Key.Monitor, most.Key.Series), Parts.Count(most.Value, "incident")) : Html.None)}
            {(from < to ? PageBars.Of(from.Value, to.Value, [.. pages.OfType<DateTime>()]) : Html.None)}</div>
            """);
    }

    private Html Incidents()
    {
        int offset = Math.Min(query.Offset, (rows.Count - 1) / PageSize * PageSize), end = Math.Min(offset + PageSize, rows.Count);
        var table = Parts.Table(
            rows.Skip(offset).Take(PageSize),
            new("Paged", row => Parts.When(row.Latest.Change.OpenedTime, row.Latest.Change.OpenedIndex), "line quiet"),
            new("Series", row => Html.Of($"{SiteParts.Link(row.Latest)}<small>{row.Latest.Monitor}{Membership(row)}</small>"), "leading"),
            new("Change", row => ChangeText.Badge(row.Told), "trailing"),
            new("Size", row => ChangeText.Size(row.Told), "wide"),
            new("Outcome", Outcome, "line comment"));
        var previous = offset > 0 ? Html.Of($"""<a rel="prev" href="{Address(("offset", $"{Math.Max(0, offset - PageSize)}"))}">Newer</a>""") : Html.None;
        var next = end < rows.Count ? Html.Of($"""<a rel="next" href="{Address(("offset", $"{end}"))}">Older</a>""") : Html.None;
        return Html.Of($"""
            <div class="bar"><h2>Incidents</h2><a href="{Address(("format", "csv"))}">Download the incidents</a></div>
            {table}<nav class="pages" aria-label="Pages"><span>{offset + 1:N0} to {end:N0} of {rows.Count:N0}</span>{previous}{next}</nav>
            """);
    }

    private Html Membership(IncidentRow row) =>
        view.Record.MembershipOf(row.Id) is { } membership ? Html.Of($""" · <a href="{SeriesAddress.Upset(membership.Upset)}">in an upset</a>""") : Html.None;

    private Html Actions() => actions.Count == 0 ? Html.None : Html.Of($"""
        <div class="bar"><h2>Actions</h2><a href="{Address(("format", "csv"), ("of", "actions"))}">Download the actions</a></div>
        {Parts.Table(
            actions.Take(ActionsShown),
            new("Time", taken => Parts.When(taken.Action.Time, 0), "line quiet"),
            new("Series", taken => Html.Of($"""<span class="name">{taken.Action.Series}</span><small>{Parts.Count(taken.Reached, "series")} of {taken.Action.Monitor}</small>"""), "leading"),
            new("Action", taken => Html.Of($"<b>{taken.Action.Kind.ToString()}</b>"), "trailing"),
            new("Until", taken => taken.Action.Until is null ? Html.None : Parts.When(taken.Action.Until, 0), "wide"),
            new("Comment", taken => taken.Action.Comment, "line comment"))}
        {(actions.Count > ActionsShown ? Parts.Note($"These are the latest {ActionsShown} of {Parts.Number(actions.Count)}.") : Html.None)}
        """);

    private string Address(params (string Name, string? Value)[] added) => "history" + QueryString.Create(
        FilterNames.Select(name => (Name: name, Value: query[name])).Concat(added).Where(filter => filter.Value is not null).Select(filter => KeyValuePair.Create(filter.Name, filter.Value)));
}
