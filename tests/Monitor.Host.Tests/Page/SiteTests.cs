using System.Globalization;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json.Nodes;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Http;

namespace Monitor.Host.Tests.Page;

public sealed class SiteTests : IDisposable
{
    private static readonly string Changed = SeriesAddress.Query("plant", Samples.HtmlName);
    private static readonly string[] Paths = ["/", "/series", "/api/v1/series", "/api/v1/incidents", "/api/v1/events", "/api/v1/history", "/history"];

    private readonly TestSite site = new();
    private readonly double[] values = Samples.Step(900, 100);

    public SiteTests()
    {
        site.Add("calm", new SeriesHistory(0, [1.5, -2], null));
        site.Add(Samples.HtmlName, Samples.History(values), Samples.Rise(900));
    }

    [Fact]
    public async Task A_series_page_says_what_changed_when_and_by_how_much()
    {
        string page = WebUtility.HtmlDecode(await site.Text("/series" + Changed));

        Assert.All(
            ["Variance rose to 25×", "2026-03-02 03:15:00 UTC", "after 10 values", "σ 1 → 5", "12× to 60×", "2026-03-02 03:10:00 to 03:16:39 UTC"],
            text => Assert.Contains(text, page, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_page_says_when_the_daemon_is_in_trouble()
    {
        Assert.DoesNotContain("class=\"trouble\"", await site.Text("/"), StringComparison.Ordinal);
        site.Status = site.Status with { IsConnected = false, FailingSinks = ["alertmanager"], Lag = 250_000 };
        site.Status = site.Status with { Feeds = [new("plant", new DateTime(2026, 3, 2, 0, 0, 0, DateTimeKind.Utc))] };

        string page = await site.Text("/series" + Changed);

        Assert.All(
            ["Kafka cannot be reached", "250,000 records", "The alertmanager sink is failing", "plant has received no value since 2026-03-02"],
            text => Assert.Contains(text, page, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("/?q={0}", HttpStatusCode.OK)]
    [InlineData("/?monitor={0}", HttpStatusCode.OK)]
    [InlineData("/series?monitor=plant&series={0}", HttpStatusCode.OK)]
    [InlineData("/series?monitor={0}&series={0}", HttpStatusCode.NotFound)]
    public async Task Names_stay_text(string path, HttpStatusCode status)
    {
        using var response = await site.Get(string.Format(CultureInfo.InvariantCulture, path, Uri.EscapeDataString(Samples.HtmlName)));
        string page = await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken);

        Assert.Equal(status, response.StatusCode);
        Assert.Contains("&lt;img src=x onerror=&quot;", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<img", page, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_hundred_thousand_series_are_paged_and_searched_with_the_changed_first()
    {
        var history = new SeriesHistory(0, [], null);
        for (int i = 99_997; i >= 0; i--)
        {
            site.Add($"s{i:D5}", history, i % 10 == 9 ? Samples.Rise(0) : null);
        }

        string overview = await site.Text("/");

        Assert.InRange(overview.Length, 0, 100_000);
        Assert.Contains("1 to 50 of 100,000", overview, StringComparison.Ordinal);
        Assert.Contains(">10,000 series of plant<", overview, StringComparison.Ordinal);
        Assert.Contains("2026-03-02 03:00:00 to 03:15:00 UTC", overview, StringComparison.Ordinal);
        Assert.Contains(">s00489<", overview, StringComparison.Ordinal);
        Assert.DoesNotContain(">s00000<", overview, StringComparison.Ordinal);
        Assert.Contains("51 to 90 of 90", await site.Text("/?q=S123&state=calm&offset=5000"), StringComparison.Ordinal);
        var page = await site.Json("/api/v1/series?offset=50002&limit=2");
        Assert.Equal(100_000, (int)page["total"]!);
        Assert.Equal(["s50000", "s50001"], page["items"]!.AsArray().Select(item => (string?)item!["series"]));
    }

    [Fact]
    public async Task The_api_lists_series_incidents_and_events()
    {
        var incident = Assert.Single((await site.Json("/api/v1/incidents" + Changed))["items"]!.AsArray())!;

        Assert.Equal(
            """{"total":1,"items":[{"monitor":"plant","series":"calm","state":"calm","count":2,"last_time":null,"last_change_time":null,"""
            + """ "variance_ratio":null,"kurtosis":null,"variance_p_value":null,"kurtosis_p_value":null,"restless":null,"muted":false,"muted_until":null,"gate":null,"gate_since":null}]}""".TrimStart(),
            await site.Text("/api/v1/series?state=calm"));
        Assert.Equal((true, Samples.HtmlName), ((bool)incident["live"]!, (string?)incident["event"]!["series"]));
        Assert.True(JsonNode.DeepEquals(incident["event"], (await site.Json("/api/v1/events"))["items"]![0]));
        Assert.Equal(0, (int)(await site.Json("/api/v1/events?series=calm"))["total"]!);
    }

    [Fact]
    public async Task The_history_is_csv_with_every_digit()
    {
        string[] lines = (await site.Text("/api/v1/history" + Changed)).TrimEnd().Split('\n');

        Assert.Equal(("time,value", "2026-03-02T03:00:00Z"), (lines[0], lines[1].Split(',')[0]));
        Assert.Equal(values, lines.Skip(1).Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture)));
        Assert.Equal("value\n1.5\n-2\n", await site.Text("/api/v1/history?monitor=plant&series=calm"));
    }

    [Theory]
    [InlineData("/api/v1/series?state=1", 400, "warming-up, calm, changed")]
    [InlineData("/api/v1/events?limit=0", 400, "from 1 to 10000")]
    [InlineData("/?offset=-1", 400, "'offset'")]
    [InlineData("/api/v1/history?series=calm", 400, "'monitor' and 'series'")]
    [InlineData("/api/v1/history?monitor=plant&series=gone", 404, "does not watch")]
    public async Task A_bad_request_is_explained(string path, int status, string cause)
    {
        using var response = await site.Get(path);

        Assert.Equal(status, (int)response.StatusCode);
        Assert.Contains(cause, (string?)JsonNode.Parse(await response.Content.ReadAsStringAsync(TestContext.Current.CancellationToken))!["error"], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(null, HttpStatusCode.Unauthorized)]
    [InlineData("Bearer a", HttpStatusCode.Unauthorized)]
    [InlineData("Basic YTpi", HttpStatusCode.Unauthorized)]
    [InlineData("Basic !", HttpStatusCode.Unauthorized)]
    [InlineData("bearer a:b", HttpStatusCode.OK)]
    [InlineData("Basic dXNlcjphOmI=", HttpStatusCode.OK)]
    public async Task The_token_guards_every_route(string? authorization, HttpStatusCode status)
    {
        site.Token = "a:b";
        site.Client.DefaultRequestHeaders.Authorization = authorization is null ? null : AuthenticationHeaderValue.Parse(authorization);

        foreach (string path in Paths)
        {
            using var response = await site.Get(path + Changed);
            Assert.Equal((status, status == HttpStatusCode.Unauthorized), (response.StatusCode, response.Headers.WwwAuthenticate.Count > 0));
        }
    }

    [Fact]
    public async Task Nothing_can_be_posted()
    {
        foreach (string path in Paths)
        {
            using var response = await site.Client.PostAsync(path, null, TestContext.Current.CancellationToken);
            Assert.Equal(HttpStatusCode.MethodNotAllowed, response.StatusCode);
        }
    }

    public void Dispose() => site.Dispose();
}
