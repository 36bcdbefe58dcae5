using System.Net;
using Monitor.Host.Configuration;
using Monitor.Host.Outputs;

namespace Monitor.Host.Tests.Page;

/// <summary>Every link, filter and error of the page leads somewhere.</summary>
public sealed class WayfindingTests : IDisposable
{
    private readonly TestSite site = new();

    [Theory]
    [InlineData("/series", null, HttpStatusCode.BadRequest, "./")]
    [InlineData("/no/such/page", null, HttpStatusCode.NotFound, "./../../")]
    [InlineData("/", "a token", HttpStatusCode.Unauthorized, "./")]
    public async Task A_browser_gets_a_page_for_an_error_and_any_other_client_JSON(string path, string? token, HttpStatusCode status, string overview)
    {
        site.Token = token;
        using var plain = await site.Get(path);
        site.Client.DefaultRequestHeaders.Accept.ParseAdd("text/html");
        using var page = await site.Get(path);

        Assert.Equal((status, "application/json"), (plain.StatusCode, plain.Content.Headers.ContentType?.MediaType));
        Assert.Equal(status, page.StatusCode);
        Assert.Contains($"<a href=\"{overview}\">", await page.Content.ReadAsStringAsync(TestContext.Current.CancellationToken), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Muted_series_are_not_calm_and_all_can_be_listed_with_their_comments()
    {
        for (int i = 0; i < 30; i++)
        {
            site.Add($"pump-{i:00}", Samples.History([1, 2, 3]));
        }

        Enumerable.Range(1, 29).ToList().ForEach(i => site.Mute($"pump-{i:00}", $"seal {i}"));

        string overview = await site.Text("/");
        Assert.All(["1 calm, 29 muted.", "href=\"./?muted=true#series\">See all 29", ">seal 10<"], text => Assert.Contains(text, overview, StringComparison.Ordinal));
        Assert.Equal(1, overview.AsSpan().Count("badge calm"));
        Assert.Contains(">seal 29<", await site.Text("/?muted=true"), StringComparison.Ordinal);
        Assert.Contains("1 to 1 of 1", await site.Text("/?state=calm"), StringComparison.Ordinal);
        Assert.DoesNotContain("badge calm", await site.Text("/series?monitor=plant&series=pump-01"), StringComparison.Ordinal);
        Assert.Equal(29, (int)(await site.Json("/api/v1/series?muted=true"))["total"]!);
    }

    [Fact]
    public async Task The_filter_by_monitor_can_be_cleared() =>
        Assert.Contains("href=\"./?state=changed#series\">Show all monitors", await site.Text("/?monitor=plant&state=changed"), StringComparison.Ordinal);

    [Fact]
    public async Task A_download_is_named_after_its_series()
    {
        site.Add("EUR/USD", Samples.History([1, 2, 3]));

        using var download = await site.Get("/api/v1/history?monitor=plant&series=EUR%2FUSD");

        Assert.Equal("plant-EUR_USD.csv", download.Content.Headers.ContentDisposition?.FileName);
    }

    [Fact]
    public async Task The_runbook_that_alerts_link_to_is_served()
    {
        string page = await site.Text("/docs/runbook.md");

        Assert.All(["id=\"serieschanged\"", "id=\"feedsilent\"", "<table>"], text => Assert.Contains(text, page, StringComparison.Ordinal));
        Assert.DoesNotMatch("href=\"[^#\"]*[.]md", page);
    }

    [Theory]
    [InlineData("", "http://inside:9093/")]
    [InlineData(", external_url: 'https://alerts.example.com/'", "https://alerts.example.com/")]
    public void A_browser_is_sent_to_the_external_address_of_Alertmanager(string key, string address) =>
        Assert.Equal(new Uri(address), AlertmanagerSettings.Read(YamlFile.Parse($"{{ urls: ['http://inside:9093']{key} }}")).ExternalUrl);

    [Theory]
    [InlineData("2 hours", 120)]
    [InlineData("1 Day", 1440)]
    [InlineData("1hr 30 mins", 90)]
    [InlineData("2 months", null)]
    [InlineData("5 milliseconds", null)]
    public void The_length_of_a_mute_may_be_written_in_words(string text, int? minutes) => Assert.Equal(minutes, (int?)Durations.Parse(text)?.TotalMinutes);

    public void Dispose() => site.Dispose();
}
