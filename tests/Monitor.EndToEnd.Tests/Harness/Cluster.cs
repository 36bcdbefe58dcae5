using System.Text;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Monitor.Host.Kafka;

namespace Monitor.EndToEnd.Tests.Harness;

/// <summary>The Kafka that a test talks to: an embedded broker of its own, or the cluster that <see cref="Variable"/> names.</summary>
internal sealed class Cluster : IDisposable
{
    public const string Variable = "SIGMAWATCH_TEST_KAFKA";

    private readonly IProducer<string?, string?> producer;
    private readonly HashSet<string> created = [];

    /// <param name="address">A broker that is already running; by default the variable's, or else a new embedded one.</param>
    /// <param name="brokers">Of a new embedded one.</param>
    public Cluster(string? address = null, int brokers = 1)
    {
        address ??= RealAddress;
        Embedded = address is null ? new EmbeddedBroker(brokers) : null;
        Address = address ?? Embedded!.Address;
        producer = new ProducerBuilder<string?, string?>(new ProducerConfig
        {
            BootstrapServers = Address,
            EnableIdempotence = true,
            LingerMs = 1,
            ReconnectBackoffMaxMs = 200,
            QueueBufferingMaxMessages = 0,
        }).SetLogHandler((_, _) => { }).Build();
    }

    public static string? RealAddress => Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } address ? address : null;

    public string Address { get; }

    /// <summary>Null on a real cluster, which a test can neither stop nor starve.</summary>
    public EmbeddedBroker? Embedded { get; }

    /// <summary>Also the start of each topic's name, so that runs on one cluster stay apart.</summary>
    public string Group { get; } = $"sigmawatch-test-{Guid.NewGuid():N}"[..24];

    /// <summary>The <c>kafka</c> section. On the embedded broker the newer group protocol rebalances far sooner, and a fetch always waits its whole time.</summary>
    public string KafkaSection(string startFrom = "earliest", bool classic = false, bool transactions = false) =>
        $"kafka: {{ bootstrap_servers: '{Address}', group_id: {Group}, start_from: {startFrom}, {(transactions ? "transactions: true, " : "")}properties: {{ "
        + $"{(classic || RealAddress is not null ? "session.timeout.ms: 6000" : "group.protocol: consumer")}, "
        + $"topic.metadata.refresh.interval.ms: 1000{(RealAddress is null ? ", fetch.wait.max.ms: 10" : "")} }} }}";

    public string NameOf(string topic) => $"{Group}-{topic}";

    /// <summary>Returns the topic's full name.</summary>
    public async Task<string> CreateTopic(string topic, int partitions = 1, bool compacted = false, Dictionary<string, string>? settings = null)
    {
        string name = NameOf(topic);
        if (Embedded is not null)
        {
            Embedded.CreateTopic(name, partitions);
            return name;
        }

        using var admin = Admin();
        settings = new(settings ?? []) { ["cleanup.policy"] = compacted ? "compact" : "delete" };
        await admin.CreateTopicsAsync([new TopicSpecification { Name = name, NumPartitions = partitions, Configs = settings }]);
        created.Add(name);
        return name;
    }

    public async Task DeleteTopic(string name)
    {
        using var admin = Admin();
        Embedded?.DeleteTopic(name);
        await (Embedded is null ? admin.DeleteTopicsAsync([name]) : Task.CompletedTask);
    }

    public IAdminClient Admin() => new DependentAdminClientBuilder(producer.Handle).Build();

    /// <summary>Returns when the broker has them all.</summary>
    public void Produce(string topic, IEnumerable<Input> records)
    {
        Error? refusal = null;
        foreach (var record in records)
        {
            producer.Produce(
                new TopicPartition(topic, record.Partition ?? Partition.Any), new() { Key = record.Key, Value = record.Value },
                report => refusal ??= report.Error.IsError ? report.Error : null);
        }

        if (producer.Flush(Wait.Limit) > 0 || refusal is not null)
        {
            throw new IOException($"The broker did not take every record. {refusal}");
        }
    }

    /// <summary>All that a topic holds, each partition in order.</summary>
    public List<ConsumeResult<byte[]?, byte[]?>> Read(string topic)
    {
        var config = new ConsumerConfig { BootstrapServers = Address, GroupId = $"{Group}-reader", EnablePartitionEof = true, EnableAutoCommit = false, FetchWaitMaxMs = 10 };
        using var consumer = new ConsumerBuilder<byte[]?, byte[]?>(config).SetLogHandler((_, _) => { }).Build();
        using var admin = new DependentAdminClientBuilder(consumer.Handle).Build();
        HashSet<int> unfinished = [.. admin.GetMetadata(topic, Wait.Limit).Topics.Single().Partitions.Select(partition => partition.PartitionId)];
        consumer.Assign(unfinished.Select(partition => new TopicPartitionOffset(topic, partition, Offset.Beginning)));
        List<ConsumeResult<byte[]?, byte[]?>> records = [];
        while (unfinished.Count > 0)
        {
            var record = consumer.Consume(Wait.Limit) ?? throw new TimeoutException($"The end of {topic} was not reached.");
            if (record.IsPartitionEOF)
            {
                unfinished.Remove(record.Partition);
            }
            else
            {
                records.Add(record);
            }
        }

        return records;
    }

    public List<string> ReadLines(string topic) => [.. Read(topic).Select(record => Encoding.UTF8.GetString(record.Message.Value ?? []))];

    public void Dispose()
    {
        if (created.Count > 0)
        {
            using var admin = new DependentAdminClientBuilder(producer.Handle).Build();
            admin.DeleteTopicsAsync(created).GetAwaiter().GetResult();
        }

        producer.Dispose();
        Embedded?.Dispose();
    }
}

/// <summary>A record to produce. A null value is a tombstone; without a partition the key decides.</summary>
internal readonly record struct Input(string? Key, string? Value, int? Partition = null);
