using Confluent.Kafka;
using Microsoft.Extensions.Logging.Abstractions;
using Monitor.Host.Configuration;
using Monitor.Sinks.Kafka;

namespace Monitor.Host.Kafka;

/// <summary>Finds properties that are valid alone but stop a client from being made. The clients it makes know no broker.</summary>
internal static class PropertyTrial
{
    private static readonly string[] Mechanisms = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER", "GSSAPI"];

    // With these a new client would read files, load code or ask for a token.
    private static readonly string[] Untried = ["security.", "ssl", "sasl.", "https.", "plugin.", "debug"];

    public static void Run(KafkaOptions options, IReadOnlyList<(string Key, Setting Value)> properties)
    {
        CheckSasl(properties);
        string[] tried = [.. options.Properties.Keys.Where(key => !Untried.Any(start => key.StartsWith(start, StringComparison.Ordinal)))];
        if (tried.Length > 0 && Refusal(options, tried) is { } refusal)
        {
            string culprit = tried.FirstOrDefault(key => Refusal(options, tried.Except([key])) != refusal) ?? tried[0];
            throw properties.First(property => property.Key == culprit).Value.Error($"the Kafka client cannot work with this: {refusal.TrimEnd('.')}.");
        }
    }

    private static void CheckSasl(IReadOnlyList<(string Key, Setting Value)> properties)
    {
        var mechanism = properties.FirstOrDefault(property => property.Key is "sasl.mechanism" or "sasl.mechanisms").Value;
        var protocol = properties.FirstOrDefault(property => property.Key == "security.protocol").Value;
        if (mechanism is not null && !Mechanisms.Contains(mechanism.AnyText()))
        {
            throw mechanism.Error($"the mechanisms are {string.Join(", ", Mechanisms)}.");
        }

        if (mechanism is null && protocol?.AnyText().StartsWith("sasl", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw protocol.Error($"SASL needs a sasl.mechanism: {string.Join(", ", Mechanisms)}.");
        }
    }

    private static string? Refusal(KafkaOptions options, IEnumerable<string> keys)
    {
        var trial = options with { Properties = keys.ToDictionary(key => key, key => options.Properties[key]) };
        var clients = new KafkaClients(bootstrapServers: "", trial.GroupId, trial.Properties, NullLogger.Instance);
        try
        {
            // The shortest time-out of any producer.
            clients.Producer(new() { ["message.timeout.ms"] = "10000" }).Dispose();
            new ConsumerBuilder<Ignore, Ignore>(ConsumerSettings.Of(trial, clients)).SetLogHandler((_, _) => { }).Build().Dispose();
            return null;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException or KafkaException)
        {
            return error.Message;
        }
    }
}
