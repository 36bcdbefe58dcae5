using System.Text;
using System.Text.Unicode;
using Confluent.Kafka;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>Produces JSON readings of a fleet of sensors, one series after another, cheaply enough to share a machine with the daemon.</summary>
internal sealed class Sensors(Deployment site, Workload workload, int series, int partitions) : IDisposable
{
    private readonly IEnumerator<double>[] values = [.. Enumerable.Range(0, series).Select(i => workload.ValuesOf(i).GetEnumerator())];
    private readonly byte[][] keys = [.. Enumerable.Range(0, series).Select(i => Encoding.UTF8.GetBytes(NameOf(i)))];
    private readonly TopicPartition[] targets = [.. Enumerable.Range(0, partitions).Select(partition => new TopicPartition(site.InputTopic, partition))];
    private readonly IProducer<byte[], byte[]> producer = new ProducerBuilder<byte[], byte[]>(new ProducerConfig
    {
        BootstrapServers = site.Cluster.Address,
        EnableDeliveryReports = false,
        QueueBufferingMaxMessages = 0,
    }).Build();

    public long Sent { get; private set; }

    public static string NameOf(int series) => $"sensor-{series:000000}";

    /// <summary>Sends a series' next value. A gain widens steady noise.</summary>
    public void Send(int index, DateTime time, double gain = 1)
    {
        double value = Workload.Next(values[index]);
        value = gain == 1 ? value : Workload.SteadyLevel + (gain * (value - Workload.SteadyLevel));
        Span<byte> json = stackalloc byte[128];
        long milliseconds = (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond;
        Utf8.TryWrite(json, $$"""{"series":"{{keys[index].AsSpan()}}","value":{{(decimal)value}},"time":{{milliseconds}}}""", out int length);
        producer.Produce(targets[index % targets.Length], new Message<byte[], byte[]> { Key = keys[index], Value = json[..length].ToArray() });
        Sent++;
    }

    public void Dispose()
    {
        producer.Flush(Wait.Limit);
        producer.Dispose();
    }
}
