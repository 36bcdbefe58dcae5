using System.Net;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;

namespace Monitor.Sinks.Webhook;

internal sealed record WebhookOptions(Uri Url)
{
    public HttpOptions Http { get; init; } = new();
}

/// <summary>Posts each event as a JSON object, with its id as the idempotency key.</summary>
internal sealed class WebhookSink(WebhookOptions options, TimeProvider time) : IEventSink, IDisposable
{
    // A 409 may mean that the receiver is still working on the same key. With the back-off these tries span a quarter of a minute or more.
    private const int TriesOnConflict = 7;
    private const int MostConflicts = 10_000;

    private readonly JsonPoster poster = new(options.Http, time);
    private readonly Dictionary<string, int> conflicts = [];

    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        for (int i = 0; i < events.Count; i++)
        {
            if (await poster.PostAsync(options.Url, EventJson.ToUtf8(events[i]), events[i].Id, cancellation) is { } failure)
            {
                return new Delivery(i, new DeliveryFailure(failure.Problem, CanRetry(events[i].Id, failure), failure.RetryAfter));
            }
        }

        return new Delivery(events.Count);
    }

    public void Dispose() => poster.Dispose();

    private bool CanRetry(string id, PostFailure failure)
    {
        if (failure.Status != HttpStatusCode.Conflict)
        {
            return !failure.MayConcernBody;
        }

        if (conflicts.Count == MostConflicts)
        {
            conflicts.Clear();
        }

        return (conflicts[id] = conflicts.GetValueOrDefault(id) + 1) < TriesOnConflict;
    }
}
