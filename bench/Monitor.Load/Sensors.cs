using System.Text;
using System.Text.Unicode;
using Confluent.Kafka;
using MathNet.Numerics.Distributions;
using Monitor.EndToEnd.Tests.Harness;

namespace Monitor.Load;

/// <summary>Produces JSON readings of a fleet of sensors, one series after another, cheaply enough to share a machine with the daemon.</summary>
internal sealed class Sensors(Deployment site, int series, int partitions) : IDisposable
{
    private readonly Random random = new(series);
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

    public static double Sample(Random random, double deviation = 1) => Math.Round(Normal.Sample(random, 50, deviation), 4);

    public void Send(int index, DateTime time, double deviation = 1)
    {
        Span<byte> json = stackalloc byte[128];
        long milliseconds = (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerMillisecond;
        Utf8.TryWrite(json, $$"""{"series":"{{keys[index].AsSpan()}}","value":{{(decimal)Sample(random, deviation)}},"time":{{milliseconds}}}""", out int length);
        producer.Produce(targets[index % targets.Length], new Message<byte[], byte[]> { Key = keys[index], Value = json[..length].ToArray() });
        Sent++;
    }

    public void Dispose()
    {
        producer.Flush(Wait.Limit);
        producer.Dispose();
    }
}
