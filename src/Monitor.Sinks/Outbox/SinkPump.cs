using System.Threading.Channels;
using Microsoft.Extensions.Logging;
using Monitor.Sinks.Events;
using Monitor.Sinks.Prometheus;

namespace Monitor.Sinks.Outbox;

/// <summary>Carries events from the partitions' outboxes to one sink. Each sink has its own pump, so a dead one delays no other.</summary>
internal sealed partial class SinkPump : IAsyncDisposable
{
    private const int EventsPerDelivery = 256;

    // One refusal is about its event. So many in a row are about the receiver, such as a TLS port that is sent plain HTTP.
    private const int RefusalsOfAFailingSink = 3;

    private static readonly TimeSpan IdleRound = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LookAtLeaseEvery = TimeSpan.FromMilliseconds(50);

    private readonly IEventSink sink;
    private readonly PumpContext context;
    private readonly SinkMetrics metrics;
    private readonly LogThrottle failureLog;
    private readonly LogThrottle dropLog;
    private readonly Lock gate = new();
    private readonly List<EventOutbox> outboxes = [];
    private readonly Channel<bool> wake = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly CancellationTokenSource stop = new();
    private readonly ITimer idleTimer;
    private readonly Task running;
    private (EventOutbox Outbox, CancellationTokenSource Cancel, Task Done)? serving;
    private volatile int failuresInARow;
    private volatile int refusalsInARow;

    public SinkPump(string name, IEventSink sink, PumpContext context)
    {
        (Name, this.sink, this.context) = (name, sink, context);
        metrics = context.Metrics.ForSink(name);
        failureLog = new LogThrottle(context.Time, TimeSpan.FromMinutes(1));
        dropLog = new LogThrottle(context.Time);
        idleTimer = context.Time.CreateTimer(_ => wake.Writer.TryWrite(true), null, IdleRound, IdleRound);
        running = Task.Run(RunAsync);
    }

    public string Name { get; }

    public int Capacity => context.OutboxCapacity;

    public bool IsFailing => failuresInARow > 0 || refusalsInARow >= RefusalsOfAFailingSink;

    /// <summary>Ends only by disposal, or by a fault that is a bug.</summary>
    public Task Running => running;

    public EventOutbox Open(SourcePartition source, SavedOutbox? saved)
    {
        var ledger = sink is IEventLog log ? new LogLedger(log, source, saved?.Mark, context.Time) : null;
        var outbox = new EventOutbox(this, source, saved?.Waiting ?? [], ledger);
        lock (gate)
        {
            outboxes.Add(outbox);
        }

        Notify(dropped: 0);
        return outbox;
    }

    /// <summary>When this returns, nothing more of the outbox is sent.</summary>
    public async Task CloseAsync(EventOutbox outbox)
    {
        Task stopped;
        lock (gate)
        {
            outboxes.Remove(outbox);
            stopped = serving is { } now && now.Outbox == outbox ? Task.WhenAll(now.Cancel.CancelAsync(), now.Done) : Task.CompletedTask;
        }

        await stopped;
        (sink as IEventLog)?.Release(outbox.Source);
    }

    public void Notify(int dropped)
    {
        wake.Writer.TryWrite(true);
        if (dropped > 0)
        {
            Drop(dropped, $"its outbox holds at most {Capacity} events a partition");
        }
    }

    public int CountWaiting() => Outboxes().Sum(outbox => outbox.Count);

    public async ValueTask DisposeAsync()
    {
        await stop.CancelAsync();
        await running.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await idleTimer.DisposeAsync();
        stop.Dispose();
        (sink as IDisposable)?.Dispose();
    }

    [LoggerMessage(LogLevel.Warning, "The {Sink} sink is failing: {Problem}. Its events wait and are tried again.")]
    private static partial void LogFailing(ILogger logger, string sink, string problem);

    [LoggerMessage(LogLevel.Warning, "The {Sink} sink is failing: {Problem}, to one event after another. Check its address, and whether that should begin with https.")]
    private static partial void LogRefusing(ILogger logger, string sink, string problem);

    [LoggerMessage(LogLevel.Information, "The {Sink} sink works again.")]
    private static partial void LogRecovered(ILogger logger, string sink);

    [LoggerMessage(LogLevel.Error, "The {Sink} sink has lost events: {Cause}. sigmawatch_sink_dropped_total counts them.")]
    private static partial void LogDropped(ILogger logger, string sink, string cause);

    private EventOutbox[] Outboxes()
    {
        lock (gate)
        {
            return [.. outboxes];
        }
    }

    private async Task RunAsync()
    {
        for (int round = 0; ; round++)
        {
            if (!context.Lease.IsHeld)
            {
                await Task.Delay(LookAtLeaseEvery, context.Time, stop.Token);
            }
            else if (await RoundAsync(round) is { } failure)
            {
                await Task.Delay(Failed(failure), context.Time, stop.Token);
            }
            else if (CountWaiting() == 0)
            {
                await wake.Reader.ReadAsync(stop.Token);
            }
        }
    }

    // Each round starts elsewhere, so that one partition's failure cannot starve the others.
    private async Task<DeliveryFailure?> RoundAsync(int round)
    {
        var all = Outboxes();
        for (int i = 0; i < all.Length && context.Lease.IsHeld; i++)
        {
            var outbox = all[((uint)round + i) % all.Length];
            var failure = await ServeAsync(outbox);
            outbox.HasFailed = failure is { CanRetry: true };
            if (outbox.HasFailed)
            {
                return failure;
            }
        }

        if (sink is IRemindingSink reminding && CountWaiting() == 0)
        {
            return await reminding.RemindAsync(context.LiveIncidents(), stop.Token) ?? Recovered();
        }

        // With nothing to send, a log has at least been read back. Of any other sink nothing is known.
        return CountWaiting() == 0 ? Recovered(isProven: sink is IEventLog && Outboxes().Length > 0) : null;
    }

    private async Task<DeliveryFailure?> ServeAsync(EventOutbox outbox)
    {
        using var cancel = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        var done = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (gate)
        {
            if (!outboxes.Contains(outbox))
            {
                return null;
            }

            serving = (outbox, cancel, done.Task);
        }

        try
        {
            return await DeliverAsync(outbox, cancel.Token);
        }
        catch (IOException error)
        {
            return new DeliveryFailure(error.Message);
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested && cancel.IsCancellationRequested)
        {
            return null;
        }
        finally
        {
            lock (gate)
            {
                serving = null;
            }

            done.SetResult();
        }
    }

    private async Task<DeliveryFailure?> DeliverAsync(EventOutbox outbox, CancellationToken cancellation)
    {
        bool isPastReplay = outbox.IsPastReplay;
        var (position, events) = outbox.Peek(EventsPerDelivery);
        if (isPastReplay && events.Length == 0)
        {
            outbox.Ledger?.Settle();
        }

        outbox.Ledger?.Verify(cancellation);
        AlertEvent[] unsent = [.. events.Where(alert => outbox.Ledger?.Holds(alert) != true)];
        var (delivered, failure) = unsent.Length == 0 ? default : await sink.DeliverAsync(unsent, cancellation);
        metrics.Delivered(delivered);
        refusalsInARow = delivered > 0 ? 0 : refusalsInARow;
        if (failure is null)
        {
            outbox.RemoveUpTo(position + events.Length);
            outbox.HasFailed = false;
            return delivered > 0 && !Outboxes().Any(other => other.HasFailed) ? Recovered() : null;
        }

        outbox.Ledger?.Doubt();
        outbox.RemoveUpTo(position + Array.IndexOf(events, unsent[delivered]) + (failure.CanRetry ? 0 : 1));
        if (!failure.CanRetry)
        {
            metrics.Failed();
            Drop(1, failure.Problem);
            if (++refusalsInARow == RefusalsOfAFailingSink)
            {
                LogRefusing(context.Log, Name, Spelling.Printable(failure.Problem));
            }
        }

        return failure;
    }

    private TimeSpan Failed(DeliveryFailure failure)
    {
        metrics.Failed();
        if (failureLog.Allows(out _))
        {
            LogFailing(context.Log, Name, Spelling.Printable(failure.Problem.TrimEnd('.')));
        }

        return BackOff.After(failuresInARow++, failure.RetryAfter, Random.Shared);
    }

    private DeliveryFailure? Recovered(bool isProven = true)
    {
        if (failuresInARow > 0 && isProven)
        {
            LogRecovered(context.Log, Name);
        }

        failuresInARow = 0;
        return null;
    }

    private void Drop(int count, string cause)
    {
        metrics.Dropped(count);
        if (dropLog.Allows(out _))
        {
            LogDropped(context.Log, Name, Spelling.Printable(cause.TrimEnd('.')));
        }
    }
}
