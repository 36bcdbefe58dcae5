using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;
using Monitor.Sinks.Tests.Http;
using Monitor.Sinks.Webhook;

namespace Monitor.Sinks.Tests.Webhook;

public sealed class WebhookSinkTests : IDisposable
{
    private readonly FakeTimeProvider time = new(new DateTimeOffset(2026, 3, 2, 3, 0, 0, TimeSpan.Zero));
    private readonly TestReceiver receiver = new();
    private readonly WebhookSink sink;
    private readonly AlertEvent[] events;

    public WebhookSinkTests()
    {
        var http = new HttpOptions { Headers = new Dictionary<string, string> { ["Authorization"] = "Bearer s3cret" } };
        sink = new WebhookSink(new WebhookOptions(new Uri(receiver.Url, "/hooks/s3cret?key=s3cret")) { Http = http }, time);
        events = [Incidents.Firing(time.GetUtcNow()), Incidents.Firing(time.GetUtcNow()).Resolved(time.GetUtcNow())];
    }

    [Fact]
    public async Task Each_event_is_posted_in_order_with_its_id_as_the_idempotency_key()
    {
        Assert.Equal(new Delivery(2), await Deliver());

        var posts = receiver.Take();
        Assert.Equal(events.Select(alert => alert.Id), posts.Select(post => post.Headers["Idempotency-Key"]));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(EventJson.ToLine(events[0])), posts[0].Body));
        Assert.Equal(("/hooks/s3cret?key=s3cret", "Bearer s3cret", "application/json"), (posts[0].Path, posts[0].Headers["Authorization"], posts[0].Headers["Content-Type"]));
    }

    [Fact]
    public async Task Delivery_stops_at_the_first_failure()
    {
        receiver.Answer = _ =>
        {
            receiver.AnswerWith(500);
            return Task.CompletedTask;
        };

        Assert.Equal(new Delivery(1, new DeliveryFailure($"{receiver.Url.Authority} answered 500")), await Deliver());
    }

    [Theory]
    [InlineData(302, true)]
    [InlineData(400, false)]
    [InlineData(401, true)]
    [InlineData(404, true)]
    [InlineData(413, false)]
    [InlineData(422, false)]
    [InlineData(429, true)]
    [InlineData(503, true)]
    public async Task Only_a_refusal_of_the_event_itself_is_final(int status, bool canRetry)
    {
        receiver.AnswerWith(status, "Location", "/moved");

        Assert.Equal(canRetry, (await Deliver()).Failure?.CanRetry);
        Assert.Single(receiver.Take());
    }

    [Fact]
    public async Task A_conflict_is_tried_a_few_times_before_it_is_final()
    {
        receiver.AnswerWith(409);
        List<bool> retries = [];

        for (int i = 0; i < 7; i++)
        {
            retries.Add((await Deliver()).Failure!.CanRetry);
        }

        Assert.Equal([true, true, true, true, true, true, false], retries);
    }

    [Theory]
    [InlineData("30", 30)]
    [InlineData("Mon, 02 Mar 2026 03:02:00 GMT", 120)]
    [InlineData("999999", 600)]
    [InlineData("Mon, 02 Mar 2026 02:00:00 GMT", null)]
    [InlineData("soon", null)]
    public async Task Retry_after_is_passed_on_within_reason(string header, int? seconds)
    {
        receiver.AnswerWith(429, "Retry-After", header);

        Assert.Equal(seconds, (await Deliver()).Failure!.RetryAfter?.TotalSeconds);
    }

    [Fact]
    public async Task A_receiver_that_never_answers_times_out()
    {
        receiver.Answer = context =>
        {
            time.Advance(TimeSpan.FromSeconds(10));
            return Task.Delay(Timeout.Infinite, context.RequestAborted);
        };

        Assert.Equal(new Delivery(0, new DeliveryFailure($"{receiver.Url.Authority} did not answer within 10 s")), await Deliver());
    }

    [Fact]
    public async Task A_broken_connection_can_be_retried_and_shows_no_secret()
    {
        receiver.Answer = context => Task.Run(context.Abort);

        var failure = (await Deliver()).Failure!;

        Assert.True(failure.CanRetry);
        Assert.Contains("cannot be reached", failure.Problem, StringComparison.Ordinal);
        Assert.DoesNotContain("s3cret", failure.Problem, StringComparison.Ordinal);
    }

    public void Dispose()
    {
        sink.Dispose();
        receiver.Dispose();
    }

    private Task<Delivery> Deliver() => sink.DeliverAsync(events, TestContext.Current.CancellationToken);
}
