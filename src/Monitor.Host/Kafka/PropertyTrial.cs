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
        string[] tried = [.. options.Properties.Keys.Where(key => !Untried.Any(start => key.StartsWith(start, StringComparison.Ordinal)))];
        if (tried.Length > 0 && Refusal(options, tried) is { } refusal)
        {
            string culprit = tried.FirstOrDefault(key => Refusal(options, tried.Except([key])) != refusal) ?? tried[0];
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

    private static string? Refusal(KafkaOptions options, IEnumerable<string> keys)
    {
        var trial = options with { Properties = keys.ToDictionary(key => key, key => options.Properties[key]) };
        var clients = new KafkaClients(bootstrapServers: "", trial.GroupId, trial.Properties, NullLogger.Instance);
        try
        {
            // Of the producers that take the user's linger.ms, it has the shortest time-out.
            clients.Producer(ClientSettings.ForDeadLetters()).Dispose();
            new ConsumerBuilder<Ignore, Ignore>(ClientSettings.ForConsumer(trial, clients)).SetLogHandler((_, _) => { }).Build().Dispose();
            return null;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or KafkaException)
        {
            return error.Message;
        }
    }
}
