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

    private readonly Query query;
    private readonly Leaders<SeriesSnapshot> found;
    private readonly int[] counts = new int[Enum.GetValues<SeriesState>().Length];

    public SeriesList(IFleet fleet, Query query)
    {
        this.query = query;
        found = new Leaders<SeriesSnapshot>(Orders.ChangedFirst, query.Offset + PageSize);
        foreach (var series in fleet.Series())
        {
            counts[(int)series.Status.State]++;
            if (series.Status.IsMuted)
            {
                Muted.Add(series);
            }

            if (query.Selects(series))
            {
                found.Add(series);
            }
        }
    }

    /// <summary>Whatever the query.</summary>
    public Leaders<SeriesSnapshot> Muted { get; } = new(Orders.ByName, MutedShown);

    public int Total => counts.Sum();

    public static string ChangedIn(string monitor) => $"./?monitor={Uri.EscapeDataString(monitor)}&state=changed#series";

    public int CountOf(SeriesState state) => counts[(int)state];

    public Html ToHtml()
    {
        var states = Enum.GetValues<SeriesState>().Reverse().Select(state => SiteParts.Choice(Address(state, 0), SiteParts.NameOf(state), state == query.State));
        var kept = Filters(query.State).Where(filter => filter.Key != "q").Select(filter => Html.Of($"""<input type="hidden" name="{filter.Key}" value="{filter.Value}">"""));
        return Html.Of($"""
            <div class="bar" id="series">
            <h2>Series{(query.Monitor is null ? "" : $" of {query.Monitor}")}</h2>
            <nav class="choices" aria-label="State">{SiteParts.Choice(Address(null, 0), "all", query.State is null)}{states}</nav>
            <form action="./#series" role="search">{kept}<input type="search" name="q" value="{query.Search}" placeholder="Search by name" aria-label="Search by name"></form>
            </div>
            <div id="series-table" data-live>{(found.Total == 0 ? Parts.Note(Total == 0 ? "None yet." : "No series matches.") : Rows())}</div>
            """);
    }

    private Html Rows()
    {
        int offset = Math.Min(query.Offset, (found.Total - 1) / PageSize * PageSize), end = Math.Min(offset + PageSize, found.Total);
        var table = Parts.Table(
            found.InOrder.Skip(offset).Take(PageSize),
            new("Series", series => SiteParts.Link(series.Monitor, series.Series)),
            new("Monitor", series => series.Monitor, "wide"),
            new("State", series => Html.Of($"{SiteParts.Badge(series.Status.State)} {ActionParts.Badge(series)}")),
            new("Counts as", series => HabitText.NameOf(series.Status.IsRestless)),
            new("Variance ratio", series => Parts.Times(series.Status.VarianceRatio), "number wide"),
            new("Kurtosis", series => Parts.Figure(series.Status.Kurtosis), "number wide"),
            new("Values", series => Parts.Number(series.Status.Count), "number wide"),
            new("Last seen", series => series.Status.LastTime is { } time ? Parts.When(time, 0) : Html.Of($"{Parts.Unknown}"), "number wide"));
        var previous = offset > 0 ? Html.Of($"""<a rel="prev" href="{Address(query.State, Math.Max(0, offset - PageSize))}">Previous</a>""") : Html.None;
        var next = end < found.Total ? Html.Of($"""<a rel="next" href="{Address(query.State, end)}">Next</a>""") : Html.None;
        return Html.Of($"""{table}<nav class="pages" aria-label="Pages"><span>{offset + 1:N0} to {end:N0} of {found.Total:N0}</span>{previous}{next}</nav>""");
    }

    private IEnumerable<KeyValuePair<string, string?>> Filters(SeriesState? state) =>
        new Dictionary<string, string?> { ["q"] = query.Search, ["monitor"] = query.Monitor, ["state"] = Spelling.Of(state) }.Where(filter => !string.IsNullOrEmpty(filter.Value));

    private string Address(SeriesState? state, int offset)
    {
        var parameters = QueryString.Create(Filters(state));
        return $"./{(offset > 0 ? parameters.Add("offset", $"{offset}") : parameters)}#series";
    }
}
