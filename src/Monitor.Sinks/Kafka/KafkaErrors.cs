using Confluent.Kafka;

namespace Monitor.Sinks.Kafka;

/// <summary>Says what an error means for a topic, where the client's own words would mislead.</summary>
internal static class KafkaErrors
{
    public static string Explain(this Error error, string topic) => error.Code switch
    {
        ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic => $"the topic {topic} does not exist",
        ErrorCode.TopicAuthorizationFailed => $"the user lacks a right on the topic {topic}",

        // A producer gets no id unless it may write to some topic.
        ErrorCode.ClusterAuthorizationFailed => $"the user lacks the Write right on the topic {topic}, or before Kafka 2.8 IdempotentWrite on the cluster",
        ErrorCode.TransactionalIdAuthorizationFailed => "the user lacks the Write right on the transactional ids that begin with the group's name",
        ErrorCode.MsgSizeTooLarge or ErrorCode.RecordListTooLarge => $"what was sent exceeds max.message.bytes of the topic {topic}",
        _ => $"the topic {topic} cannot be reached ({error.Reason})",
    };
}
