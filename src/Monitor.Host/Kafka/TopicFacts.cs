using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>What the broker says of an input topic.</summary>
internal sealed class TopicFacts(IAdminClient admin, string topic)
{
    public int Partitions { get; } = admin.GetMetadata(topic, KafkaClients.Patience).Topics.Single() is var found && found.Error.IsError
        ? throw new IOException(found.Error.Explain(topic))
        : Math.Max(1, found.Partitions.Count);

    public string? Id { get; } = AskIdAsync(admin, topic).GetAwaiter().GetResult();

    /// <summary>No error where the topic is there and may be used. Null while no broker answers.</summary>
    public static Error? Find(IAdminClient admin, string topic)
    {
        try
        {
            return admin.GetMetadata(topic, TimeSpan.FromSeconds(1)).Topics.Single().Error;
        }
        catch (KafkaException)
        {
            return null;
        }
    }

    /// <summary>What tells a topic from an earlier one of the same name; empty where the broker has no ids, and null when it does not answer.</summary>
    public static async Task<string?> AskIdAsync(IAdminClient admin, string topic)
    {
        try
        {
            var options = new DescribeTopicsOptions { RequestTimeout = TimeSpan.FromSeconds(2) };
            var id = (await admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), options)).TopicDescriptions[0].TopicId;
            return id is null || (id.MostSignificantBits.Value | id.LeastSignificantBits.Value) == 0 ? "" : id.ToString();
        }
        catch (KafkaException)
        {
            return null;
        }
    }
}
