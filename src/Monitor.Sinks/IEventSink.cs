using Monitor.Sinks.Events;

namespace Monitor.Sinks;

/// <summary>Somewhere that events go. Calls never overlap; the caller retries, with back-off.</summary>
internal interface IEventSink
{
    /// <summary>Delivers events in order, up to the first that fails.</summary>
    Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation);
}

/// <summary>A sink whose receiver forgets an incident unless it is reminded.</summary>
internal interface IRemindingSink : IEventSink
{
    /// <summary>
    /// Called about once a second while no event waits, with the incidents that are live, the state of each feed, and the endings of faults that nobody has heard of.
    /// </summary>
    Task<DeliveryFailure?> RemindAsync(IReadOnlyList<AlertEvent> open, CancellationToken cancellation);
}

/// <param name="Delivered">How many events, from the first, have arrived.</param>
/// <param name="Failure">Why the next one has not.</param>
internal readonly record struct Delivery(int Delivered, DeliveryFailure? Failure = null);

/// <param name="Problem">For the log: never a secret, nor a URL's path or query.</param>
/// <param name="CanRetry">False drops the event, which is counted and logged.</param>
/// <param name="RetryAfter">The wait that the receiver has asked for.</param>
internal sealed record DeliveryFailure(string Problem, bool CanRetry = true, TimeSpan? RetryAfter = null);
