using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Detectors.Streaming;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;
using Monitor.Host.State;
using Monitor.Sinks;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

/// <summary>A former owner that does not know it yet.</summary>
public sealed class FencingTests
{
    private static readonly SourcePartition Source = new("input", 0);

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Fact]
    public async Task With_transactions_the_broker_refuses_its_events()
    {
        BrokerKinds.RequireReal();
        using var site = await Deployment.Create();
        using KafkaSink former = new(Clients(site, transactions: true), site.EventsTopic), successor = new(Clients(site, transactions: true), site.EventsTopic);
        Assert.Empty(former.IdsSince(null, Source, Cancellation));
        Assert.Null((await former.DeliverAsync([Event(1)], Cancellation)).Failure);

        Assert.Equal([Event(1).Id], successor.IdsSince(null, Source, Cancellation));
        Assert.Null((await successor.DeliverAsync([Event(2)], Cancellation)).Failure);

        Assert.NotNull((await former.DeliverAsync([Event(2)], Cancellation)).Failure);
        Assert.Equal([Event(1).Id, Event(2).Id], successor.IdsSince(null, Source, Cancellation));
    }

    [Fact]
    public async Task With_transactions_the_broker_refuses_the_checkpoint_that_it_had_begun()
    {
        BrokerKinds.RequireReal();
        using var site = await Deployment.Create();
        using KafkaStore former = new(Clients(site, transactions: true), site.StateTopic), successor = new(Clients(site, transactions: true), site.StateTopic);
        former.Claim(Source);
        var slots = new CheckpointSlots(former, Source);
        slots.Save(checkpoint => checkpoint.WritePart(writer => writer.Write("whole")));

        Assert.Throws<IOException>(() => slots.Save(checkpoint =>
        {
            checkpoint.WritePart(writer => writer.Write("stale"));
            successor.Claim(Source);
        }));

        Assert.Single(successor.ReadNewestFirst(Source, Cancellation));
    }

    [Fact]
    public async Task An_event_that_was_queued_expires_with_the_lease()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        using var sink = new KafkaSink(Clients(site, transactions: false), site.EventsTopic);
        sink.End(Source);
        broker.GoDown();

        var expired = await sink.DeliverAsync([Event(1)], Cancellation);
        broker.ComeUp();
        await Wait.Until("the next event", async () => (await sink.DeliverAsync([Event(2)], Cancellation)).Failure is null);

        Assert.Contains("Message timed out", expired.Failure?.Problem);
        Assert.DoesNotContain(Event(1).Id, sink.IdsSince(null, Source, Cancellation));
    }

    [Fact]
    public async Task An_event_that_expired_while_its_leader_may_hold_it_is_not_sent_again_at_once()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        using var sink = new KafkaSink(Clients(site, transactions: false), site.EventsTopic);
        await Wait.Until("a first event", async () => (await sink.DeliverAsync([Event(1)], Cancellation)).Failure is null);
        broker.Refuse(KafkaRequest.Produce, ErrorCode.RequestTimedOut, times: 1000);
        await sink.DeliverAsync([Event(2)], Cancellation);
        broker.StopRefusing(KafkaRequest.Produce);

        Assert.Contains("has not confirmed", (await sink.DeliverAsync([Event(2)], Cancellation)).Failure?.Problem);
    }

    private static KafkaClients Clients(Deployment site, bool transactions) => new(site.Cluster.Address, site.Cluster.Group, new Dictionary<string, string>(), NullLogger.Instance)
    {
        UsesTransactions = transactions,
        Lease = new Lease(TimeSpan.FromSeconds(transactions ? 20 : 1), TimeProvider.System),
    };

    private static AlertEvent Event(int index) =>
        new("plant", "pump", new ChangeEvent { Status = EventStatus.Firing, Kind = ChangeKind.Variance, Detector = DetectorKinds.Ratio, OpenedIndex = index, ChangeIndex = index, DetectedIndex = index })
        { Source = Source.At(index) };
}
