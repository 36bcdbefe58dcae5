using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Tests.Http;

namespace Monitor.Sinks.Tests.Alertmanager;

public sealed class AlertmanagerSinkTests : IDisposable
{
    private readonly FakeTimeProvider time = new(new DateTimeOffset(2026, 3, 2, 3, 0, 0, TimeSpan.Zero));
    private readonly TestReceiver first = new();
    private readonly TestReceiver second = new();
    private readonly AlertmanagerSink sink;
    private readonly AlertEvent alert;

    public AlertmanagerSinkTests()
    {
        var plant = new AlertLabels { Severity = "critical", Runbook = new Uri("https://example.com/pumps"), Labels = new Dictionary<string, string> { ["line"] = "7" } };
        sink = new AlertmanagerSink(
            new AlertmanagerOptions([first.Url, new Uri(second.Url, "/behind/proxy/")]),
            alert => alert.Monitor == "plant" ? plant : new AlertLabels(),
            new Uri("https://example.com/watch"),
            time);
        alert = Incidents.Firing(time.GetUtcNow(), series: "pump 1/a&b");
    }

    [Fact]
    public async Task Every_peer_gets_the_alert_with_its_figures_as_text()
    {
        const string link = "https://example.com/watch/series?monitor=plant&series=pump%201%2Fa%26b";

        Assert.Equal(new Delivery(1), await Deliver(alert));

        var (one, other) = (Assert.Single(first.Take()), Assert.Single(second.Take()));
        var expected = JsonNode.Parse($$"""
            [{
              "labels": { "alertname": "SeriesChanged", "monitor": "plant", "series": "pump 1/a&b", "kind": "variance", "direction": "up", "severity": "critical", "line": "7" },
              "annotations": {
                "summary": "{{alert.Summary}}", "incident": "{{alert.Incident}}", "change_time": "2026-03-02T02:59:50Z", "detected_time": "2026-03-02T03:00:00Z",
                "before": "1", "after": "9", "ratio": "9", "ratio_low": "5.5", "ratio_high": "14", "sd_before": "1", "sd_after": "3",
                "page_url": "{{link}}", "runbook_url": "https://example.com/pumps"
              },
              "startsAt": "2026-03-02T03:00:00Z", "endsAt": "2026-03-02T03:06:00Z", "generatorURL": "{{link}}"
            }]
            """)!;
        Assert.Equal(("/api/v2/alerts", "/behind/proxy/api/v2/alerts"), (one.Path, other.Path));
        Assert.All([one, other], post => Assert.Equal(expected.ToJsonString(), post.Body.ToJsonString()));
    }

    [Fact]
    public async Task A_flatline_has_no_direction_and_a_monitor_needs_no_settings()
    {
        await Deliver(new AlertEvent("other", "s", alert.Change with { Kind = ChangeKind.Flatline, Direction = null }));

        Assert.Equal(
            """{"alertname":"SeriesChanged","monitor":"other","series":"s","kind":"flatline","severity":"warning"}""", OnlyAlert()["labels"]!.ToJsonString());
    }

    [Fact]
    public async Task Without_a_runbook_of_its_own_an_alert_links_to_the_daemons()
    {
        await Deliver(new AlertEvent("other", "s", alert.Change));

        Assert.Equal("https://example.com/watch/docs/runbook.md#serieschanged", (string?)OnlyAlert()["annotations"]!["runbook"]);
    }

    [Fact]
    public async Task A_successor_has_its_escalation()
    {
        await Deliver(alert with { Change = alert.Change with { Escalation = 2 } });

        Assert.Equal("2", (string?)OnlyAlert()["labels"]!["sigmawatch_escalation"]);
    }

    [Fact]
    public async Task A_held_alert_tells_of_the_alarm_and_its_resolution_of_the_end()
    {
        await Deliver(alert, alert.Resolved(time.GetUtcNow()));
        var held = OnlyAlert();
        time.Advance(TimeSpan.FromMinutes(6));
        await sink.RemindAsync([], TestContext.Current.CancellationToken);
        var resolved = OnlyAlert();

        Assert.Equal(alert.Summary, (string?)held["annotations"]!["summary"]);
        Assert.Equal("returned", (string?)resolved["annotations"]!["reason"]);
        Assert.True(JsonNode.DeepEquals(held["labels"], resolved["labels"]));
    }

    [Fact]
    public async Task One_working_peer_is_enough()
    {
        first.AnswerWith(503);

        Assert.Equal(new Delivery(1), await Deliver(alert));
        Assert.Single(second.Take());
    }

    [Fact]
    public async Task When_every_peer_fails_the_retry_sends_the_alert_however_late()
    {
        first.AnswerWith(503, "Retry-After", "20");
        second.AnswerWith(400);
        var failed = await Deliver(alert);
        first.AnswerWith(200);
        first.Take();
        time.Advance(TimeSpan.FromHours(1));

        Assert.Equal((0, true, 20), (failed.Delivered, failed.Failure!.CanRetry, failed.Failure.RetryAfter?.TotalSeconds));
        Assert.Equal(new Delivery(1), await Deliver(alert));
        Assert.Equal("2026-03-02T04:06:00Z", (string?)OnlyAlert()["endsAt"]);
    }

    [Fact]
    public async Task An_alert_that_every_peer_answers_with_400_is_sent_again()
    {
        first.AnswerWith(400);
        second.AnswerWith(400);

        Assert.True((await Deliver(alert)).Failure!.CanRetry);
        first.AnswerWith(200);
        first.Take();

        Assert.Equal(new Delivery(1), await Deliver(alert));
        Assert.Equal(alert.Incident, (string?)OnlyAlert()["annotations"]!["incident"]);
    }

    [Fact]
    public async Task A_storm_goes_in_batches_and_a_dead_peer_is_tried_once()
    {
        second.AnswerWith(503);

        await Deliver([.. Enumerable.Range(0, 1000).Select(i => alert with { Series = $"s{i}" })]);

        Assert.Equal([256, 256, 256, 232], first.Take().Select(post => post.Body.AsArray().Count));
        Assert.Single(second.Take());
    }

    public void Dispose()
    {
        sink.Dispose();
        first.Dispose();
        second.Dispose();
    }

    private Task<Delivery> Deliver(params AlertEvent[] events) => sink.DeliverAsync(events, TestContext.Current.CancellationToken);

    private JsonNode OnlyAlert() => Assert.Single(Assert.Single(first.Take()).Body.AsArray())!;
}
