using System.Net;
using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Monitors;
using Monitor.Host.Tests.Upsets;
using Monitor.Sinks.Fleet;
using static Monitor.Host.Tests.Upsets.Pages;

namespace Monitor.Host.Tests.Page;

/// <summary>What the page and the API make of the record.</summary>
public sealed class RecordTests : IDisposable
{
    private const int Day = 24 * 60;

    private readonly TestSite site = new();

    // One incident a day for 150 days, each of which lasts an hour.
    public RecordTests() => site.Record.Take(Enumerable.Range(0, 150).SelectMany(day => new[] { Firing($"s{day % 3}", day * Day), Firing($"s{day % 3}", day * Day).End((day * Day) + 60) }));

    [Theory]
    [InlineData("events", 300)]
    [InlineData("events?from=2026-03-03&to=2026-03-05T00:00:00Z", 4)]
    [InlineData("events?to=2026-03-02T02:00:00+01:00", 1)]
    [InlineData("events?kind=flatline", 0)]
    [InlineData("incidents", 0)]
    [InlineData("incidents?state=ended&series=s1", 50)]
    [InlineData("incidents?state=all&from=2026-07-28", 2)]
    public async Task The_api_selects_by_time_name_kind_and_state(string path, int total) => Assert.Equal(total, (int)(await site.Json("/api/v1/" + path))["total"]!);

    [Theory]
    [InlineData("/api/v1/events?from=yesterday")]
    [InlineData("/api/v1/events?format=xml")]
    [InlineData("/api/v1/incidents?state=closed")]
    [InlineData("/history?kind=noise")]
    public async Task A_filter_that_cannot_be_read_is_refused(string path) => Assert.Equal(HttpStatusCode.BadRequest, (await site.Get(path)).StatusCode);

    [Theory]
    [InlineData("/api/v1/events?format=csv", 302)]
    [InlineData("/api/v1/incidents?state=all&format=csv", 151)]
    [InlineData("/api/v1/actions?format=csv", 1)]
    [InlineData("/history?format=csv", 151)]
    public async Task A_csv_file_has_every_row_and_its_names_and_comments_stay_text(string path, int rows)
    {
        const string Name = "=1+1", Comment = " @SUM(A1), \"so\"\nsaid";
        site.Record.Take(Firing(Name, 7), Firing(Name, 7).End(8) with { Comment = Comment });
        site.Record.Add(new JournalEntry(Start) { Action = new(new OperatorAction(Guid.NewGuid(), ActionKind.Accept, "plant", Name, Start) { Comment = Comment }, 1) });

        string csv = await site.Text(path);

        Assert.Equal(rows + 1, csv.Count(c => c == '\n'));
        Assert.Contains(",\"'=1+1\",", csv, StringComparison.Ordinal);
        Assert.Contains(",\"' @SUM(A1), \"\"so\"\"\\u000asaid\"\n", csv, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_history_counts_an_upset_as_one_page()
    {
        var storm = Enumerable.Range(0, 20).Select(i => Firing($"storm-{i}", (3 * Day) + 600)).ToList();
        site.Record.Take(storm).Take(storm.Select(page => page.End(4 * Day)));

        string page = await site.Text("/history?from=2026-03-02&to=2026-03-09&monitor=&q=");

        Assert.All([">8 in ", "1 to 28 of 28", "Pages in each day"], text => Assert.Contains(text, page, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_overview_shows_an_upset_as_one_card()
    {
        var pages = Enumerable.Range(0, 20).Select(i => Firing($"storm-{i}", 900 + i)).Append(Firing("alone", 1200)).ToList();
        pages.ForEach(page => site.Add(page.Series, Samples.History(Samples.Step(900, 100)), page.Change));
        site.Record.Take(pages);

        string overview = await site.Text("/");

        Assert.Contains("<h1>1 upset and 1 other open incident</h1>", overview, StringComparison.Ordinal);
        Assert.Equal(2, overview.Split("<li class=\"card").Length - 1);
    }

    [Theory]
    [InlineData(false, "Open incidents are not known")]
    [InlineData(true, "1 open incident, as far as is known")]
    public async Task A_partition_out_of_sight_gives_no_all_clear(bool wasOpen, string headline)
    {
        site.Record.Take(wasOpen ? [Firing("s0", 200 * Day)] : []);
        site.Status = site.Status with { Partitions = [], Obstacle = "joining the group" };

        using var series = await site.Get("/series?monitor=plant&series=s0");

        Assert.Contains($"<h1>{headline}</h1>", await site.Text("/"), StringComparison.Ordinal);
        Assert.Contains("No instance in reach has the partitions readings [0]", (string?)(await site.Json("/api/v1/incidents"))["incomplete"], StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, series.StatusCode);
    }

    [Fact]
    public async Task A_series_page_lists_incidents_that_the_series_itself_has_forgotten()
    {
        site.Add("s0", new SeriesHistory(0, [1, 2], null));

        Assert.Contains("2026-07-27", await site.Text("/series?monitor=plant&series=s0"), StringComparison.Ordinal);
    }

    public void Dispose() => site.Dispose();
}
