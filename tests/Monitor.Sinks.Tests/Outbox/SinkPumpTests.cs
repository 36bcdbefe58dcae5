using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Sinks.Events;
using Monitor.Sinks.Outbox;
using Monitor.Sinks.Prometheus;
using Monitor.Sinks.Tests.Http;

namespace Monitor.Sinks.Tests.Outbox;

public sealed class SinkPumpTests : IDisposable
{
    private static readonly SourcePartition Source = new("sensors", 0);
    private static readonly AlertEvent[] Events = [.. Enumerable.Range(0, 5).Select(i => Incidents.Firing(at: null, index: 100 + i))];

    private readonly DaemonMetrics metrics = new("test");

    [Fact]
    public async Task A_failure_is_retried_from_the_first_event_that_did_not_arrive()
    {
        var sink = new ScriptedSink();
        await using var pump = Pump(sink);
        pump.Open(Source, saved: null).Add(Events);

        Assert.Equal(Events, await sink.Answer(new Delivery(2, new DeliveryFailure("busy"))));
        Assert.Equal(Events[2..], await sink.Answer(new Delivery(3)));
    }

    [Fact]
    public async Task An_event_that_is_refused_for_good_is_dropped_and_the_rest_follow()
    {
        var sink = new ScriptedSink();
        await using var pump = Pump(sink);
        pump.Open(Source, saved: null).Add(Events);

        await sink.Answer(new Delivery(1, new DeliveryFailure("bad request", CanRetry: false)));

        Assert.Equal(Events[2..], await sink.Answer(new Delivery(3)));
    }

    [Fact]
    public async Task A_full_outbox_keeps_its_newest_events_and_saves_them()
    {
        await using var pump = Pump(new ScriptedSink(), capacity: 2);
        var outbox = pump.Open(Source, saved: null);

        outbox.Add(Events);

        Assert.Equal(Events[3..], outbox.Save().Waiting);
        Assert.False(outbox.HoldsUpPartition);
    }

    [Fact]
    public async Task A_log_drops_nothing_and_is_sent_only_what_it_lacks()
    {
        var log = new ScriptedLog { Held = [Events[0].Id, Events[1].Id] };
        await using var pump = Pump(log, capacity: 2);
        var outbox = pump.Open(Source, new SavedOutbox("test", Events, Mark: null));

        Assert.True(outbox.HoldsUpPartition);
        Assert.Equal(Events[2..], await log.Answer(new Delivery(3)));
    }

    [Fact]
    public async Task A_log_is_read_again_after_a_failure_since_the_events_may_have_arrived()
    {
        var log = new ScriptedLog();
        await using var pump = Pump(log);
        pump.Open(Source, new SavedOutbox("test", Events, Mark: null));

        await log.Answer(new Delivery(0, new DeliveryFailure("timed out")), meanwhile: () => log.Held = [.. Events[..4].Select(alert => alert.Id)]);

        Assert.Equal(Events[4..], await log.Answer(new Delivery(1)));
    }

    public void Dispose() => metrics.Dispose();

    private SinkPump Pump(IEventSink sink, int capacity = 100) => new("test", sink, new PumpContext(capacity, () => [], metrics, TimeProvider.System, NullLogger.Instance));

    private class ScriptedSink : IEventSink
    {
        private readonly Channel<(IReadOnlyList<AlertEvent> Events, TaskCompletionSource<Delivery> Answer)> calls = Channel.CreateBounded<(IReadOnlyList<AlertEvent>, TaskCompletionSource<Delivery>)>(1);

        public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
        {
            var answer = new TaskCompletionSource<Delivery>();
            await calls.Writer.WriteAsync((events, answer), cancellation);
            return await answer.Task.WaitAsync(cancellation);
        }

        /// <summary>Waits for the next call, answers it, and returns what it offered.</summary>
        public async Task<IReadOnlyList<AlertEvent>> Answer(Delivery delivery, Action? meanwhile = null)
        {
            var call = await calls.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1));
            meanwhile?.Invoke();
            call.Answer.SetResult(delivery);
            return call.Events;
        }
    }

    private sealed class ScriptedLog : ScriptedSink, IEventLog
    {
        public string[] Held { get; set; } = [];

        public LogMark End(SourcePartition source) => new("test", 0, Held.Length);

        public IEnumerable<string> IdsSince(LogMark? mark, SourcePartition source, CancellationToken cancellation) => Held;
    }
}
