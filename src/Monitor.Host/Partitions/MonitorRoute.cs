using Monitor.Host.Configuration;
using Monitor.Host.Kafka;
using Monitor.Host.Monitors;

namespace Monitor.Host.Partitions;

/// <summary>What a monitor does with a topic's records.</summary>
internal enum TopicRole
{
    /// <summary>Decodes and analyses them.</summary>
    Direct,

    /// <summary>Decodes them and sends the readings to its repartition topic.</summary>
    Scatter,

    /// <summary>Analyses the readings in its repartition topic.</summary>
    Gather,
}

/// <summary>A monitor with its topics. A topic's name may hold <c>*</c> and <c>?</c>.</summary>
internal sealed record MonitorRoute(MonitorOptions Monitor, IReadOnlyList<string> Topics, string? RepartitionTopic, string? DeadLetterTopic)
{
    /// <summary>What the consumer subscribes to: names, and patterns in librdkafka's spelling.</summary>
    public IEnumerable<string> Subscriptions => Topics.Select(AsSubscription).Concat(RepartitionTopic is null ? [] : [RepartitionTopic]);

    public static MonitorRoute Read(Section monitor)
    {
        monitor.Required("name");
        var topic = monitor.Required("topic");
        return new MonitorRoute(
            MonitorOptions.Read(monitor),
            topic.List() is { Count: > 0 } topics ? [.. topics.Select(ReadPattern)] : throw topic.Error("give at least one topic."),
            monitor["repartition_topic"] is { } repartition ? TopicName.Read(repartition) : null,
            monitor["dead_letter_topic"] is { } deadLetter ? TopicName.Read(deadLetter) : null);
    }

    /// <summary>By custom the topics of Kafka and its tools, such as <c>__consumer_offsets</c>. A pattern must ask for them by their start.</summary>
    public static bool IsInternal(string topic) => topic.StartsWith('_');

    /// <param name="topic">An assigned topic.</param>
    /// <param name="ownTopics">The topics that sigmawatch writes, which no pattern may pull back in.</param>
    public TopicRole? RoleFor(string topic, IReadOnlySet<string> ownTopics) =>
        topic == RepartitionTopic ? TopicRole.Gather
        : ownTopics.Contains(topic) || !new SeriesPatterns(Topics.Where(pattern => !IsInternal(topic) || IsInternal(pattern))).Match(topic) ? null
        : RepartitionTopic is null ? TopicRole.Direct : TopicRole.Scatter;

    private static string ReadPattern(Setting topic) => TopicName.IsValid(topic.Text().Replace('*', 'x').Replace('?', 'x'))
        ? topic.Text()
        : throw topic.Error($"{TopicName.Rule}; in a pattern such as plant-*, * is any text and ? any one character.");

    private static string AsSubscription(string topic) =>
        TopicName.IsValid(topic) ? topic : $"^{string.Concat(topic.Select(c => c switch { '*' => ".*", '?' => ".", '.' => "[.]", _ => c.ToString() }))}$";
}
