using Confluent.Kafka;
using Confluent.Kafka.Admin;
using Microsoft.Extensions.Logging;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>A topic that sigmawatch writes to.</summary>
internal sealed record OwnTopic(string Name, bool IsCompacted = false);

/// <summary>Creates sigmawatch's own topics where that is allowed and checks them where it can, beside the daemon's work and never in its way.</summary>
internal sealed partial class TopicKeeper(KafkaClients clients, ILogger log)
{
    private const int Partitions = 12;
    private const int SmallestMessageLimit = 1_000_000;

    private static readonly TimeSpan AdminPatience = TimeSpan.FromSeconds(3);

    // Only closed segments are compacted, so small ones keep the topic near the size of the state.
    private static readonly Dictionary<string, string> CompactedSettings = new()
    {
        ["cleanup.policy"] = "compact",
        ["segment.bytes"] = "268435456",
        ["min.cleanable.dirty.ratio"] = "0.2",
    };

    public async Task EnsureAsync(IReadOnlyList<OwnTopic> topics, CancellationToken cancellation)
    {
        if (topics.Count == 0)
        {
            return;
        }

        // A consumer's questions never create a topic by accident, with the wrong settings; a producer's may.
        using var reader = clients.Reader();
        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        await Task.WhenAll(topics.Select(topic => Task.Run(() => EnsureAsync(admin, topic, cancellation), cancellation)));
    }

    /// <summary>Under the newer group protocol the consumer itself never hears that a topic is missing.</summary>
    public async Task FindMissingAsync(IReadOnlyList<string> inputs, Action<string> missing, CancellationToken cancellation)
    {
        using var reader = clients.Reader();
        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        foreach (string topic in inputs)
        {
            if (!await Task.Run(() => ExistsOnceConnectedAsync(admin, topic, cancellation), cancellation))
            {
                missing(topic);
            }
        }
    }

    private static string CreateCommand(OwnTopic topic) =>
        $"kafka-topics.sh --bootstrap-server BROKER --create --topic {topic.Name} --partitions {Partitions}"
        + string.Concat(topic.IsCompacted ? CompactedSettings.Select(setting => $" --config {setting.Key}={setting.Value}") : []);

    // Null while no broker answers. Any other trouble with the topic, such as a denied access, is reported by whoever uses it.
    private static bool? Exists(IAdminClient admin, string topic)
    {
        try
        {
            return admin.GetMetadata(topic, TimeSpan.FromSeconds(1)).Topics.Single().Error.Code is not (ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic);
        }
        catch (KafkaException)
        {
            return null;
        }
    }

    private static async Task<bool> ExistsOnceConnectedAsync(IAdminClient admin, string topic, CancellationToken cancellation)
    {
        bool? exists;
        while ((exists = Exists(admin, topic)) is null)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        }

        return exists.Value;
    }

    private async Task EnsureAsync(IAdminClient admin, OwnTopic topic, CancellationToken cancellation)
    {
        if (!await ExistsOnceConnectedAsync(admin, topic.Name, cancellation) && await CreateAsync(admin, topic, cancellation) is { } refusal)
        {
            LogMissing(log, topic.Name, refusal, CreateCommand(topic));
        }
        else if (topic.IsCompacted)
        {
            await CheckCompactedAsync(admin, topic.Name, cancellation);
        }
    }

    // Returns why the topic is still missing.
    private async Task<string?> CreateAsync(IAdminClient admin, OwnTopic topic, CancellationToken cancellation)
    {
        try
        {
            var wanted = new TopicSpecification { Name = topic.Name, NumPartitions = Partitions, Configs = topic.IsCompacted ? CompactedSettings : [] };
            await admin.CreateTopicsAsync([wanted], new CreateTopicsOptions { RequestTimeout = AdminPatience }).WaitAsync(cancellation);
        }
        catch (CreateTopicsException refused)
        {
            return refused.Results[0].Error is { Code: not ErrorCode.TopicAlreadyExists } error ? error.Reason : null;
        }
        catch (KafkaException unanswered)
        {
            // A broker without admin calls may still create a topic when a producer asks for it.
            using var producer = clients.Producer([]);
            using var asProducer = new DependentAdminClientBuilder(producer.Handle).Build();
            if (Exists(asProducer, topic.Name) != true)
            {
                return unanswered.Error.Reason;
            }
        }

        LogCreated(log, topic.Name);
        return null;
    }

    private async Task CheckCompactedAsync(IAdminClient admin, string topic, CancellationToken cancellation)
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
        catch (KafkaException)
        {
            LogUnchecked(log, topic);
        }
    }

    [LoggerMessage(LogLevel.Information, "Created the topic {Topic}.")]
    private static partial void LogCreated(ILogger logger, string topic);

    [LoggerMessage(LogLevel.Error, "The topic {Topic} is missing and could not be created ({Refusal}). Create it with: {Command}")]
    private static partial void LogMissing(ILogger logger, string topic, string refusal, string command);

    [LoggerMessage(LogLevel.Error, "The state topic {Topic} can lose state as it is set up. Give it {Setting}, with kafka-configs.sh --alter --add-config.")]
    private static partial void LogWrongSetting(ILogger logger, string topic, string setting);

    [LoggerMessage(LogLevel.Warning, "The broker does not show the settings of the state topic {Topic}. Make sure that it has cleanup.policy=compact.")]
    private static partial void LogUnchecked(ILogger logger, string topic);
}
