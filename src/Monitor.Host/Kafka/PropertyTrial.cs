using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Host.Configuration;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>Finds properties that are valid alone but stop a client from being made. The clients it makes know no broker.</summary>
internal static class PropertyTrial
{
    // With these a new client would read files, load code or ask for a token.
    private static readonly string[] Untried = ["security.", "ssl", "sasl.", "https.", "plugin.", "debug"];

    public static void Run(KafkaOptions options, IReadOnlyList<(string Key, Setting Value)> properties)
    {
        SecurityCheck.Run(properties);
        CheckPollInterval(options, properties);
        Try(options, properties, MakePlainClients);
    }

    /// <summary>Tries the producer that writes to a topic in transactions, which librdkafka holds to more rules.</summary>
    /// <param name="options">The <c>kafka</c> section.</param>
    /// <param name="properties">Its properties as they were written.</param>
    /// <param name="timeoutMs">The <c>message.timeout.ms</c> that the topic's producer has.</param>
    public static void RunTransactional(KafkaOptions options, IReadOnlyList<(string Key, Setting Value)> properties, int timeoutMs)
    {
        const string Transaction = "transaction.timeout.ms";
        if (options.Number(Transaction, timeoutMs) is var given and > 0 && given < timeoutMs)
        {
            throw properties.First(property => property.Key == Transaction).Value.Error($"with transactions this must be at least {timeoutMs}, the time that a write may take.");
        }

        Try(options, properties, (_, clients) => clients.Producer([], new() { ["transactional.id"] = "trial", ["message.timeout.ms"] = $"{timeoutMs}", ["linger.ms"] = "1" }).Dispose());
    }

    private static void Try(KafkaOptions options, IReadOnlyList<(string Key, Setting Value)> properties, Action<KafkaOptions, KafkaClients> makeClients)
    {
        string[] tried = [.. options.Properties.Keys.Where(key => !Untried.Any(start => key.StartsWith(start, StringComparison.Ordinal)))];
        if (tried.Length > 0 && Refusal(options, tried, makeClients) is { } refusal)
        {
            string culprit = tried.FirstOrDefault(key => Refusal(options, tried.Except([key]), makeClients) != refusal) ?? tried[0];
            throw properties.First(property => property.Key == culprit).Value.Error($"the Kafka client cannot work with this: {refusal.TrimEnd('.')}.");
        }
    }

    private static void CheckPollInterval(KafkaOptions options, IReadOnlyList<(string Key, Setting Value)> properties)
    {
        const string Poll = "max.poll.interval.ms", Session = "session.timeout.ms";
        var (poll, session) = (options.Number(Poll, 300_000), options.Number(Session, ClientSettings.SessionMs));
        if (options.UsesClassicGroup && poll < session)
        {
            throw properties.First(property => property.Key is Poll or Session).Value.Error($"{Poll} ({poll}) must be at least {Session} ({session}).");
        }
    }

    private static void MakePlainClients(KafkaOptions options, KafkaClients clients)
    {
        // Of the producers that take the user's linger.ms, it has the shortest time-out.
        clients.Producer(ClientSettings.ForDeadLetters()).Dispose();
        new ConsumerBuilder<Ignore, Ignore>(ClientSettings.ForConsumer(options, clients)).SetLogHandler((_, _) => { }).Build().Dispose();
    }

    private static string? Refusal(KafkaOptions options, IEnumerable<string> keys, Action<KafkaOptions, KafkaClients> makeClients)
    {
        var trial = options with { Properties = keys.ToDictionary(key => key, key => options.Properties[key]) };
        var clients = new KafkaClients(bootstrapServers: "", trial.GroupId, trial.Properties, NullLogger.Instance);
        try
        {
            makeClients(trial, clients);
            return null;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or KafkaException)
        {
            return error.Message;
        }
    }
}
