using Confluent.Kafka;
using Microsoft.Extensions.Logging;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>
/// Looks at every topic again and again, beside the daemon's work and never in its way. It creates sigmawatch's own when they are missing,
/// and reports an input that is missing or forbidden, of which a consumer hears once at most.
/// </summary>
/// <param name="clients">The cluster.</param>
/// <param name="connection">Told of the inputs.</param>
/// <param name="stateTopicReplaced">Called when the checkpoints have gone with their topic.</param>
/// <param name="time">The clock.</param>
/// <param name="log">The log.</param>
internal sealed partial class TopicKeeper(KafkaClients clients, ConnectionWatch connection, Action stateTopicReplaced, TimeProvider time, ILogger log)
{
    private const int TroublesBeforeOptional = 8;

    private static readonly TimeSpan Step = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(10);

    private readonly HashSet<string> reportedMissing = [];
    private readonly HashSet<string> justCreated = [];
    private volatile Watched watched = new([], []);
    private string? stateTopicId;

    public void Watch(IReadOnlyList<OwnTopic> own, IReadOnlyList<string> inputs) => watched = new Watched(own, inputs);

    public async Task RunAsync(CancellationToken cancellation)
    {
        using var reader = clients.Reader();
        using var admin = new DependentAdminClientBuilder(reader.Handle).Build();
        var setup = new TopicSetup(clients, admin, log);
        for (long troubles = 0; ;)
        {
            var topics = watched;
            bool isWell = true;
            foreach (var topic in topics.Own.Where(topic => !topic.IsOptional))
            {
                cancellation.ThrowIfCancellationRequested();
                isWell &= await KeepAsync(admin, setup, topic, cancellation);
            }

            isWell &= LookAtInputs(admin, topics, cancellation);

            // Last, and without haste, so that a user who may not have it loses nothing else.
            foreach (var topic in topics.Own.Where(topic => topic.IsOptional && (isWell || troubles >= TroublesBeforeOptional)))
            {
                await KeepAsync(admin, setup, topic, cancellation);
            }

            // Soon after trouble begins, and then ever more rarely.
            troubles = isWell ? 0 : troubles + 1;
            var pause = isWell || Step * troubles > LookEvery ? LookEvery : Step * troubles;
            for (long start = time.GetTimestamp(); ReferenceEquals(topics, watched) && time.GetElapsedTime(start) < pause;)
            {
                await Task.Delay(Step, time, cancellation);
            }
        }
    }

    private static bool IsMissing(Error error) => error.Code is ErrorCode.UnknownTopicOrPart or ErrorCode.Local_UnknownTopic;

    [LoggerMessage(LogLevel.Error, "The topic {Topic} is missing and could not be created ({Refusal}). Create it with: {Command}")]
    private static partial void LogMissing(ILogger logger, string topic, string refusal, string command);

    [LoggerMessage(LogLevel.Warning, "{Loss}, since the topic {Topic} could not be created ({Refusal}). Create it with: {Command}")]
    private static partial void LogOptionalMissing(ILogger logger, string loss, string topic, string refusal, string command);

    [LoggerMessage(LogLevel.Warning, "The state topic {Topic} was deleted with its checkpoints. Every partition is saved again.")]
    private static partial void LogStateReplaced(ILogger logger, string topic);

    private bool LookAtInputs(IAdminClient admin, Watched topics, CancellationToken cancellation)
    {
        List<string> problems = [];
        foreach (string topic in topics.Inputs.Except(justCreated))
        {
            cancellation.ThrowIfCancellationRequested();
            if (TopicFacts.Find(admin, topic) is not { } error)
            {
                return false;
            }

            if (IsMissing(error) || error.Code == ErrorCode.TopicAuthorizationFailed)
            {
                problems.Add(error.Explain(topic));
            }
        }

        connection.OnInputProblems(problems);
        return problems.Count == 0;
    }

    // Any other trouble with the topic, such as a denied access, is reported by whoever uses it.
    private async Task<bool> KeepAsync(IAdminClient admin, TopicSetup setup, OwnTopic topic, CancellationToken cancellation)
    {
        justCreated.Remove(topic.Name);
        if (TopicFacts.Find(admin, topic.Name) is not { } error)
        {
            return false;
        }

        if (!IsMissing(error))
        {
            reportedMissing.Remove(topic.Name);
            return error.IsError || !topic.IsCompacted || await CheckStateTopicAsync(admin, setup, topic.Name, cancellation);
        }

        if (await setup.CreateAsync(topic, cancellation) is not { IsError: true, Code: not ErrorCode.TopicAlreadyExists } refusal)
        {
            justCreated.Add(topic.Name);
        }
        else if (reportedMissing.Add(topic.Name))
        {
            string command = TopicSetup.CreateCommand(topic);
            if (topic.LostWithout is { } loss)
            {
                LogOptionalMissing(log, loss, topic.Name, refusal.Reason, command);
            }
            else
            {
                LogMissing(log, topic.Name, refusal.Reason, command);
            }
        }

        return false;
    }

    // Once for each topic of that name, whoever has created it.
    private async Task<bool> CheckStateTopicAsync(IAdminClient admin, TopicSetup setup, string topic, CancellationToken cancellation)
    {
        string id = await TopicFacts.AskIdAsync(admin, topic) ?? stateTopicId ?? "";
        if (id == stateTopicId)
        {
            return true;
        }

        if (!await setup.CheckCompactedAsync(topic, cancellation))
        {
            return false;
        }

        if (stateTopicId is { Length: > 0 })
        {
            LogStateReplaced(log, topic);
            stateTopicReplaced();
        }

        stateTopicId = id;
        return true;
    }

    private sealed record Watched(IReadOnlyList<OwnTopic> Own, IReadOnlyList<string> Inputs);
}
