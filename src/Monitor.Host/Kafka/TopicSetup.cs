using System.Globalization;
using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>Creates one of sigmawatch's own topics where that is allowed, and checks its settings where they are shown.</summary>
internal sealed partial class TopicSetup(KafkaClients clients, IAdminClient admin, ILogger log)
{
    private const int SmallestMessageLimit = 1_000_000;

    private static readonly TimeSpan AdminPatience = TimeSpan.FromSeconds(3);
    private static readonly Dictionary<string, string> Compaction = new() { ["cleanup.policy"] = "compact" };

    // Only closed segments are compacted, so small ones keep the topic near the size of the state.
    private static readonly Dictionary<string, string> EagerCompaction = new(Compaction) { ["segment.bytes"] = "268435456", ["min.cleanable.dirty.ratio"] = "0.2" };

    public static string CreateCommand(OwnTopic topic) =>
        $"kafka-topics.sh --bootstrap-server BROKER --create --topic {topic.Name} --partitions {topic.Partitions}"
        + string.Concat(SettingsOf(topic).Select(setting => $" --config {setting.Key}={setting.Value}"));

    /// <summary>Some managed Kafkas refuse every setting but the policy.</summary>
    public static async Task<Error> TrySettingsAsync(OwnTopic topic, Func<Dictionary<string, string>, Task<Error>> create) =>
        await create(SettingsOf(topic)) is var outcome
        && SettingsOf(topic).Count > 0 && outcome.Code is ErrorCode.InvalidConfig or ErrorCode.PolicyViolation or ErrorCode.InvalidRequest
            ? await create(topic.IsCompacted ? Compaction : [])
            : outcome;

    public async Task<Error> CreateAsync(OwnTopic topic, CancellationToken cancellation)
    {
        var outcome = await TrySettingsAsync(topic, settings => RequestAsync(topic, settings, cancellation));

        // A broker without admin calls may still create a topic when a producer asks for it. One that is merely slow would make it with the wrong settings.
        if (outcome.Code == ErrorCode.Local_UnsupportedFeature || (outcome.Code == ErrorCode.Local_TimedOut && !topic.IsCompacted))
        {
            using var producer = clients.Producer([], new() { [KafkaClients.AutoCreation] = "true" });
            using var asProducer = new DependentAdminClientBuilder(producer.Handle).Build();
            outcome = TopicFacts.Find(asProducer, topic.Name) is { IsError: false } found ? found : outcome;
        }

        if (!outcome.IsError)
        {
            LogCreated(log, topic.Name);
        }

        return outcome;
    }

    /// <summary>False when the broker has yet to hear of the topic, as just after its creation.</summary>
    public async Task<bool> CheckCompactedAsync(string topic, CancellationToken cancellation)
    {
        try
        {
            var resource = new ConfigResource { Type = ResourceType.Topic, Name = topic };
            var described = await admin.DescribeConfigsAsync([resource], new DescribeConfigsOptions { RequestTimeout = AdminPatience }).WaitAsync(cancellation);
            var settings = described[0].Entries;
            if (settings.GetValueOrDefault("cleanup.policy")?.Value is not (null or "compact"))
            {
                LogWrongSetting(log, topic, "cleanup.policy=compact");
            }

            if (int.TryParse(settings.GetValueOrDefault("max.message.bytes")?.Value, out int limit) && limit < SmallestMessageLimit)
            {
                LogWrongSetting(log, topic, $"max.message.bytes={SmallestMessageLimit}");
            }
        }
        catch (DescribeConfigsException refused) when (refused.Results[0].Error.Code == ErrorCode.UnknownTopicOrPart)
        {
            return false;
        }
        catch (KafkaException)
        {
            LogUnchecked(log, topic);
        }

        return true;
    }

    private static Dictionary<string, string> SettingsOf(OwnTopic topic)
    {
        if (topic.Retention is { } retention)
        {
            return new() { ["retention.ms"] = ((long)retention.TotalMilliseconds).ToString(CultureInfo.InvariantCulture) };
        }

        return topic.IsCompacted ? EagerCompaction : [];
    }

    [LoggerMessage(LogLevel.Information, "Created the topic {Topic}.")]
    private static partial void LogCreated(ILogger logger, string topic);

    [LoggerMessage(LogLevel.Error, "The state topic {Topic} can lose state as it is set up. Give it {Setting}, with kafka-configs.sh --alter --add-config.")]
    private static partial void LogWrongSetting(ILogger logger, string topic, string setting);

    [LoggerMessage(LogLevel.Warning, "The broker does not show the settings of the state topic {Topic}. Make sure that it has cleanup.policy=compact.")]
    private static partial void LogUnchecked(ILogger logger, string topic);

    private async Task<Error> RequestAsync(OwnTopic topic, Dictionary<string, string> settings, CancellationToken cancellation)
    {
        try
        {
            var wanted = new TopicSpecification { Name = topic.Name, NumPartitions = topic.Partitions, Configs = settings };
            await admin.CreateTopicsAsync([wanted], new CreateTopicsOptions { RequestTimeout = AdminPatience }).WaitAsync(cancellation);
            return ErrorCode.NoError;
        }
        catch (KafkaException refused)
        {
            return (refused as CreateTopicsException)?.Results[0].Error ?? refused.Error;
        }
    }
}
