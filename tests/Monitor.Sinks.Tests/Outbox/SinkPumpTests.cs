using System.Threading.Channels;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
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
    private readonly FakeTimeProvider leaseTime = new();
    private readonly Lease lease;

    public SinkPumpTests() => lease = new Lease(TimeSpan.FromSeconds(1), leaseTime);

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

    [Fact]
    public async Task Refusals_in_a_row_show_as_a_failing_sink_until_an_event_is_taken()
    {
        var sink = new ScriptedSink();
        await using var pump = Pump(sink);
        var outbox = pump.Open(Source, saved: null);
        outbox.Add(Events);
        List<bool> wasFailing = [];

        for (int i = 0; i < 4; i++)
        {
            await sink.Answer(new Delivery(0, new DeliveryFailure("answered 400", CanRetry: false)), () => wasFailing.Add(pump.IsFailing));
        }

        await sink.Answer(new Delivery(1));
        outbox.Add(Events);
        await sink.Answer(new Delivery(Events.Length), () => wasFailing.Add(pump.IsFailing));

        Assert.Equal([false, false, false, true, false], wasFailing);
    }

    [Fact]
    public async Task A_sink_that_works_for_one_partition_and_not_for_another_is_still_failing()
    {
        var sink = new ScriptedSink();
        await using var pump = Pump(sink);
        pump.Open(Source, saved: null).Add(Events[..1]);
        var failed = new Delivery(0, new DeliveryFailure("no such partition"));
        await sink.Answer(failed, () => pump.Open(Source with { Partition = 1 }, saved: null).Add(Events[1..]));

        while ((await sink.Next()).Count == 1)
        {
            await sink.Answer(failed);
        }

        await sink.Answer(new Delivery(4));
        await sink.Next();
        Assert.True(pump.IsFailing);
    }

    [Fact]
    public async Task After_a_freeze_nothing_is_sent_until_the_group_has_confirmed_the_lease()
    {
        var sink = new ScriptedSink();
        await using var pump = Pump(sink);
        lease.Extend(() => false);
        leaseTime.Advance(lease.Length);
        lease.Extend(() => false);
        Assert.False(lease.IsHeld);

        var outbox = pump.Open(Source, new SavedOutbox("test", Events[..1], Mark: null));
        await Task.WhenAny(sink.Next(), Task.Delay(200, TestContext.Current.CancellationToken));
        outbox.Add(Events[1..]);
        lease.Extend(() => true);

        Assert.Equal(Events, await sink.Answer(new Delivery(Events.Length)));
    }

    public void Dispose() => metrics.Dispose();

    private SinkPump Pump(IEventSink sink, int capacity = 100) => new("test", sink, new PumpContext(capacity, () => [], lease, metrics, TimeProvider.System, NullLogger.Instance));

    private class ScriptedSink : IEventSink
    {
        private readonly Channel<(IReadOnlyList<AlertEvent> Events, TaskCompletionSource<Delivery> Answer)> calls = Channel.CreateBounded<(IReadOnlyList<AlertEvent>, TaskCompletionSource<Delivery>)>(1);

        public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
        {
            var answer = new TaskCompletionSource<Delivery>();
            await calls.Writer.WriteAsync((events, answer), cancellation);
            return await answer.Task.WaitAsync(cancellation);
        }

        /// <summary>What the next call offers, which stays unanswered.</summary>
        public async Task<IReadOnlyList<AlertEvent>> Next() =>
            await calls.Reader.WaitToReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(1)) && calls.Reader.TryPeek(out var call) ? call.Events : [];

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
