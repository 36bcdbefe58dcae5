using System.Collections.Concurrent;
using Monitor.Sinks.Events;

namespace Monitor.Sinks.Kafka;

/// <summary>
/// The producers that write to one topic for the input partitions. They share one, unless there are transactions:
/// then each has an id of its own, by which its next owner fences this one.
/// </summary>
internal sealed class PartitionProducers(KafkaClients clients, string topic, Dictionary<string, string> demands) : IDisposable
{
    private readonly RenewableProducer shared = new(clients, [], demands);
    private readonly ConcurrentDictionary<SourcePartition, RenewableProducer> transactional = [];

    public RenewableProducer For(SourcePartition source) => !clients.UsesTransactions ? shared : transactional.GetOrAdd(
        source, _ => new RenewableProducer(clients, [], new(demands) { ["transactional.id"] = $"{clients.GroupId}/{topic}/{source.Topic}/{source.Partition}" }));

    public void Release(SourcePartition source)
    {
        if (transactional.TryRemove(source, out var producer))
        {
            producer.Dispose();
        }
    }

    public void Dispose()
    {
        shared.Dispose();
        foreach (var source in transactional.Keys)
        {
            Release(source);
        }
    }
}
