using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <param name="Partitions">How many partitions an input topic has.</param>
/// <param name="Id">What tells it from an earlier topic of the same name; empty where the broker does not say.</param>
internal sealed record TopicFacts(int Partitions, string Id)
{
    public static TopicFacts Ask(IAdminClient admin, string topic)
    {
        var metadata = admin.GetMetadata(topic, KafkaClients.Patience).Topics.Single();
        return new TopicFacts(Math.Max(1, metadata.Partitions.Count), AskId(admin, topic));
    }

    private static string AskId(IAdminClient admin, string topic)
    {
        try
        {
            var options = new DescribeTopicsOptions { RequestTimeout = TimeSpan.FromSeconds(1) };
            var id = admin.DescribeTopicsAsync(TopicCollection.OfTopicNames([topic]), options).GetAwaiter().GetResult().TopicDescriptions[0].TopicId;
            return id is null || (id.MostSignificantBits.Value | id.LeastSignificantBits.Value) == 0 ? "" : id.ToString();
        }
        catch (KafkaException)
        {
            return "";
        }
    }
}
