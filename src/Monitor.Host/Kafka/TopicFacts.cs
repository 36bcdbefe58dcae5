using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>What the broker says of an input topic. Each question is asked once, and only if its answer is needed.</summary>
internal sealed class TopicFacts(IAdminClient admin, string topic)
{
    public int Partitions { get; } = Math.Max(1, admin.GetMetadata(topic, KafkaClients.Patience).Topics.Single().Partitions.Count);

    public string Id => field ??= AskIdAsync(admin, topic).GetAwaiter().GetResult();

    /// <summary>What tells a topic from an earlier one of the same name; empty where the broker does not say.</summary>
    public static async Task<string> AskIdAsync(IAdminClient admin, string topic)
    {
        try
        {
            var options = new DescribeTopicsOptions { RequestTimeout = TimeSpan.FromSeconds(1) };
            var id = (await admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), options)).TopicDescriptions[0].TopicId;
            return id is null || (id.MostSignificantBits.Value | id.LeastSignificantBits.Value) == 0 ? "" : id.ToString();
        }
        catch (KafkaException)
        {
            return "";
        }
    }
}
