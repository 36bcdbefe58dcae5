using Confluent.Kafka;
using Monitor.Host.Kafka;
using Monitor.Host.Partitions;
using Monitor.Sinks.Events;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Peers;

/// <summary>Knows which partitions hold series, so that a view which lacks one is never taken for the whole.</summary>
/// <param name="configured">The monitors in force, and the topics that sigmawatch writes.</param>
internal sealed class PartitionCensus(Func<(IReadOnlyList<MonitorRoute> Routes, IReadOnlySet<string> OwnTopics)> configured)
{
    private static readonly TimeSpan CountEvery = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan RetryAfter = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private volatile Dictionary<string, int>? partitionCounts;

    /// <summary>Null until a broker has answered. During an outage it is what was last known.</summary>
    /// <param name="monitor">One monitor, or null for all.</param>
    public IReadOnlyList<SourcePartition>? Partitions(string? monitor = null)
    {
        var (routes, ownTopics) = configured();
        bool HoldsSeries(string topic) =>
            routes.Any(route => (monitor is null || route.Monitor.Name == monitor) && route.RoleFor(topic, ownTopics) is TopicRole.Direct or TopicRole.Gather);
        return partitionCounts?.Where(topic => HoldsSeries(topic.Key))
            .SelectMany(topic => Enumerable.Range(0, topic.Value).Select(partition => new SourcePartition(topic.Key, partition))).ToList();
    }

    /// <summary>Counts again and again until it is stopped.</summary>
    public void Run(KafkaClients clients, CancellationToken stop)
    {
        using var reader = clients.Reader();
        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        while (!stop.WaitHandle.WaitOne(Count(admin) ? CountEvery : RetryAfter))
        {
        }
    }

    private bool Count(IAdminClient admin)
    {
        List<string> subscriptions = [.. configured().Routes.SelectMany(route => route.Subscriptions).Distinct()];
        try
        {
            // Only a pattern needs the list of all topics, which is long in a large cluster.
            var topics = subscriptions.TrueForAll(TopicName.IsValid)
                ? subscriptions.SelectMany(topic => admin.GetMetadata(topic, Patience).Topics)
                : admin.GetMetadata(Patience).Topics;
            partitionCounts = topics.ToDictionary(topic => topic.Topic, topic => topic.Partitions.Count);
            return true;
        }
        catch (KafkaException)
        {
            return false;
        }
    }
}
