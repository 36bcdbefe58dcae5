using Microsoft.AspNetCore.Http;
using Monitor.Detectors.Streaming;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Page.Site;

/// <summary>The overview's table of series, with its search and pages.</summary>
internal sealed class SeriesList
{
    private const int PageSize = 50;
    private const int MutedShown = 10;

    private readonly IFleet fleet;
    private readonly Query query;
    private readonly Leaders<SeriesSnapshot> found;
    private readonly int[] counts = new int[Enum.GetValues<SeriesState>().Length];

    public SeriesList(IFleet fleet, Query query)
    {
        (this.fleet, this.query) = (fleet, query);
        found = new Leaders<SeriesSnapshot>(Orders.ChangedFirst, query.Offset + PageSize);
        foreach (var series in fleet.Series())
        {
            if (series.Status.IsMuted)
            {
                Muted.Add(series);
            }
            else
            {
                counts[(int)series.Status.State]++;
            }

            // Nobody judges a muted series, so the page gives it no state.
            if (query.Selects(series) && !(series.Status.IsMuted && query.State is not null))
            {
                found.Add(series);
            }
        }
    }

    /// <summary>Whatever the query.</summary>
    public Leaders<SeriesSnapshot> Muted { get; } = new(Orders.ByName, MutedShown);

    public int Total => counts.Sum() + Muted.Total;

    public static string AllMuted => "./?muted=true#series";

    public static string ChangedIn(string monitor) => $"./?monitor={Uri.EscapeDataString(monitor)}&state=changed#series";

    public int CountOf(SeriesState state) => counts[(int)state];

    public Html ToHtml()
    {
        var all = SiteParts.Choice(Address(("state", null), ("muted", null)), "all", query is { State: null, Muted: null });
        var states = Enum.GetValues<SeriesState>().Reverse()
            .Select(state => SiteParts.Choice(Address(("state", Spelling.Of(state)), ("muted", null)), SiteParts.NameOf(state), state == query.State));
        var muted = SiteParts.Choice(Address(("state", null), ("muted", "true")), "muted", query.Muted == true);
        var kept = Filters().Where(filter => filter.Key != "q").Select(filter => Html.Of($"""<input type="hidden" name="{filter.Key}" value="{filter.Value}">"""));
        return Html.Of($"""
            <div class="bar" id="series">
            <h2>Series{(query.Monitor is null ? "" : $" of {query.Monitor}")}</h2>
            {(query.Monitor is null ? Html.None : Html.Of($"""<a href="{Address(("monitor", null))}">Show all monitors</a>"""))}
            <nav class="choices" aria-label="State">{all}{states}{muted}</nav>
            <form action="./#series" role="search">{kept}<input type="search" name="q" value="{query.Search}" placeholder="Search by name" aria-label="Search by name"></form>
            </div>
            <div id="series-table" data-live>{(found.Total == 0 ? Parts.Note(Total == 0 ? "None yet." : "No series matches.") : Rows())}</div>
            """);
    }

    private Html Rows()
    {
        int offset = Math.Min(query.Offset, (found.Total - 1) / PageSize * PageSize), end = Math.Min(offset + PageSize, found.Total);
        var rows = found.InOrder.Skip(offset).Take(PageSize);
        var table = query.Muted == true ? ActionParts.MutedRows(fleet, rows) : Parts.Table(
            rows,
            new("Series", series => SiteParts.Link(series.Monitor, series.Series)),
            new("Monitor", series => series.Monitor, "wide"),
            new("State", series => SiteParts.Badge(series)),
            new("Counts as", series => HabitText.NameOf(series.Status.IsRestless)),
            new("Variance ratio", series => Parts.Times(series.Status.VarianceRatio), "number wide"),
            new("Kurtosis", series => Parts.Figure(series.Status.Kurtosis), "number wide"),
            new("Values", series => Parts.Number(series.Status.Count), "number wide"),
            new("Last seen", series => series.Status.LastTime is { } time ? Parts.When(time, 0) : Html.Of($"{Parts.Unknown}"), "number wide"));
        var previous = offset > 0 ? Html.Of($"""<a rel="prev" href="{PageAt(offset - PageSize)}">Previous</a>""") : Html.None;
        var next = end < found.Total ? Html.Of($"""<a rel="next" href="{PageAt(end)}">Next</a>""") : Html.None;
        return Html.Of($"""{table}<nav class="pages" aria-label="Pages"><span>{offset + 1:N0} to {end:N0} of {found.Total:N0}</span>{previous}{next}</nav>""");
    }

    // The query's filters with some changed. Null takes one away.
    private IEnumerable<KeyValuePair<string, string?>> Filters(params (string Name, string? Value)[] changes)
    {
        var filters = new Dictionary<string, string?>
        {
            ["q"] = query.Search,
            ["monitor"] = query.Monitor,
            ["state"] = Spelling.Of(query.State),
            ["muted"] = query.Muted?.ToString().ToLowerInvariant(),
        };
        Array.ForEach(changes, change => filters[change.Name] = change.Value);
        return filters.Where(filter => !string.IsNullOrEmpty(filter.Value));
    }

    private string Address(params (string Name, string? Value)[] changes) => $"./{QueryString.Create(Filters(changes))}#series";

    private string PageAt(int offset) => Address(("offset", offset > 0 ? $"{offset}" : null));
}
