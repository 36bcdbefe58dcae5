using Microsoft.Extensions.Logging;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;

namespace Monitor.Sinks.Alertmanager;

/// <summary>Keeps every Alertmanager peer's alerts in step with the incidents. One peer that accepts them is enough.</summary>
/// <param name="options">The peers and timings.</param>
/// <param name="labels">What the configuration adds to an event's alert.</param>
/// <param name="page">The address of the overview, for links.</param>
/// <param name="time">The clock.</param>
/// <param name="log">Hears of a peer that fails while another works, which is no failed delivery.</param>
internal sealed partial class AlertmanagerSink(
    AlertmanagerOptions options, Func<AlertEvent, AlertLabels> labels, Uri page, TimeProvider time, ILogger? log = null) : IRemindingSink, IDisposable
{
    // About 200 KB, well within the 1 MB that proxies commonly allow.
    private const int AlertsPerRequest = 256;

    private readonly AlertTable table = new(options);
    private readonly AlertJson json = new(labels, page);
    private readonly JsonPoster poster = new(options.Http, time);
    private readonly Uri[] peers = [.. options.Urls.Select(url => new Uri(SeriesAddress.Below(url, "api/v2/alerts")))];
    private DateTimeOffset nextWarning;

    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        var now = time.GetUtcNow();
        foreach (var alert in events)
        {
            table.Take(alert, now);
        }

        return await SendDueAsync(cancellation) is { } failure ? new Delivery(0, failure) : new Delivery(events.Count);
    }

    public Task<DeliveryFailure?> RemindAsync(IReadOnlyList<AlertEvent> open, CancellationToken cancellation)
    {
        table.Confirm(open, time.GetUtcNow());
        return SendDueAsync(cancellation);
    }

    public void Dispose() => poster.Dispose();

    [LoggerMessage(LogLevel.Warning, "An Alertmanager peer is missing alerts that the others have: {Problem}.")]
    private static partial void LogPeerFailed(ILogger logger, string problem);

    private async Task<DeliveryFailure?> SendDueAsync(CancellationToken cancellation)
    {
        var due = table.Due(time.GetUtcNow());
        if (due.Count == 0)
        {
            return null;
        }

        var outcomes = await Task.WhenAll(peers.Select(peer => SendAsync(peer, due, cancellation)));
        PostFailure[] failures = [.. outcomes.OfType<PostFailure>()];
        string problem = string.Join("; ", failures.Select(failure => failure.Problem));

        // No refusal is final: the alerts are valid by construction, so even a 400 comes from something in between.
        if (failures.Length == peers.Length)
        {
            return new DeliveryFailure(problem, RetryAfter: failures.Min(failure => failure.RetryAfter));
        }

        table.MarkSent(due, time.GetUtcNow());
        if (failures.Length > 0 && log is not null && time.GetUtcNow() >= nextWarning)
        {
            nextWarning = time.GetUtcNow() + AlertTable.ResendEvery;
            LogPeerFailed(log, problem);
        }

        return null;
    }

    // A peer that is down costs one time-out, however many alerts there are. One that refuses a request still gets the rest.
    private async Task<PostFailure?> SendAsync(Uri peer, List<DueAlert> due, CancellationToken cancellation)
    {
        PostFailure? refusal = null;
        foreach (var batch in due.Chunk(AlertsPerRequest))
        {
            var failure = await poster.PostAsync(peer, json.ToUtf8(batch), idempotencyKey: null, cancellation);
            if (failure is { MayConcernBody: false })
            {
                return failure;
            }

            refusal ??= failure;
        }

        return refusal;
    }
}
