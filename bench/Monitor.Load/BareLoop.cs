using System.Diagnostics;
using System.Text.Json;
using Confluent.Kafka;

namespace Monitor.Load;

/// <summary>The least that a .NET consumer can do with the backlog: a tuned client that parses each record where it lies. It runs as a process of its own, as the daemon does.</summary>
internal sealed class BareLoop : IDeserializer<double>
{
    public const string Command = "bare-loop";

    /// <summary>Prints its records a second.</summary>
    public static void Run(string address, string topic, Backlog backlog)
    {
        var config = new ConsumerConfig
        {
            BootstrapServers = address,
            GroupId = Command,
            EnableAutoCommit = false,
            EnableAutoOffsetStore = false,
            FetchQueueBackoffMs = 10,
            ConsumeResultFields = "none",
        };
        using var consumer = new ConsumerBuilder<Ignore, double>(config).SetValueDeserializer(new BareLoop()).Build();
        consumer.Assign(Enumerable.Range(0, backlog.Partitions).Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        int timed = backlog.Records - backlog.WarmUpRecords;
        Consume(backlog.WarmUpRecords);
        long start = Stopwatch.GetTimestamp();
        Consume(timed);
        Console.WriteLine(timed / Stopwatch.GetElapsedTime(start).TotalSeconds);

        void Consume(int records)
        {
            for (int i = 0; i < records; i++)
            {
                _ = consumer.Consume(TimeSpan.FromMinutes(1)) ?? throw new TimeoutException("The backlog is shorter than it should be.");
            }
        }
    }

    public double Deserialize(ReadOnlySpan<byte> data, bool isNull, SerializationContext context)
    {
        var json = new Utf8JsonReader(data);
        double digest = 0;
        while (json.Read())
        {
            if (json.TokenType == JsonTokenType.PropertyName)
            {
                digest += json.ValueTextEquals("value"u8) && json.Read() ? json.GetDouble()
                    : json.ValueTextEquals("time"u8) && json.Read() ? json.GetInt64()
                    : json.ValueTextEquals("series"u8) && json.Read() ? json.ValueSpan.Length
                    : 0;
            }
        }

        return digest;
    }
}
