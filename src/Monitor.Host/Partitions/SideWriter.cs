using Confluent.Kafka;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Partitions;

/// <summary>A producer that all partitions write through without waiting, and the count of what it has yet to answer.</summary>
internal sealed class SideWriter(RenewableProducer producer) : IDisposable
{
    private const int MostInFlight = 50_000;

    private volatile PendingWrites inFlight = new();

    public bool IsCrowded => inFlight.Count >= MostInFlight;

    public void Open() => producer.Open();

    public void Send(string topic, Message<byte[]?, byte[]?> message, PendingWrites pending, Action<Error> answered)
    {
        var all = inFlight;
        pending.Add(1);
        all.Add(1);
        producer.Send(new TopicPartition(topic, Partition.Any), message, receipt =>
        {
            answered(receipt.Error);
            pending.Add(-1);
            all.Add(-1);
        });
    }

    public void Discard()
    {
        producer.Discard();
        inFlight = new PendingWrites();
    }

    public void Dispose() => producer.Dispose();
}
