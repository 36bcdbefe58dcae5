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
    private readonly JsonPoster poster = new(options.Http, time);

    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        for (int i = 0; i < events.Count; i++)
        {
            if (await poster.PostAsync(options.Url, EventJson.ToUtf8(events[i]), events[i].Id, cancellation) is { } failure)
            {
                return new Delivery(i, failure);
            }
        }

        return new Delivery(events.Count);
    }

    public void Dispose() => poster.Dispose();
}
