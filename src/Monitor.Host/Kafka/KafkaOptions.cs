using System.Globalization;
using System.Text.RegularExpressions;
using Monitor.Host.Configuration;

namespace Monitor.Host.Kafka;

internal enum StartFrom
{
    Earliest,
    Latest,
}

/// <summary>The <c>kafka</c> section.</summary>
internal sealed partial record KafkaOptions(string BootstrapServers, string GroupId, StartFrom StartFrom, IReadOnlyDictionary<string, string> Properties)
{
    private const int UnknownName = -2;

    private static readonly Dictionary<string, string> Reserved = new()
    {
        ["bootstrap.servers"] = "set kafka.bootstrap_servers instead",
        ["metadata.broker.list"] = "set kafka.bootstrap_servers instead",
        ["group.id"] = "set kafka.group_id instead",
        ["auto.offset.reset"] = "set kafka.start_from instead",
        ["enable.auto.commit"] = "offsets are saved with the state",
        ["enable.auto.offset.store"] = "offsets are saved with the state",
        ["enable.partition.eof"] = "sigmawatch must see the end of the log",
        ["statistics.interval.ms"] = "sigmawatch reads the statistics itself",
        ["enable.idempotence"] = "events are always written idempotently",
        ["message.timeout.ms"] = "each kind of write has the time-out that its guarantee needs",
        ["delivery.timeout.ms"] = "each kind of write has the time-out that its guarantee needs",
        ["delivery.report.only.error"] = "sigmawatch waits for every acknowledgement",
        ["transactional.id"] = "set kafka.transactions instead",
    };

    // Offered for a mistyped name; librdkafka itself decides what is valid.
    private static readonly string[] CommonNames =
    [
        "security.protocol", "sasl.mechanism", "sasl.username", "sasl.password", "sasl.oauthbearer.method", "sasl.oauthbearer.client.id",
        "sasl.oauthbearer.client.secret", "sasl.oauthbearer.token.endpoint.url", "ssl.ca.location", "ssl.certificate.location", "ssl.key.location",
        "ssl.key.password", "ssl.endpoint.identification.algorithm", "session.timeout.ms", "heartbeat.interval.ms", "max.poll.interval.ms",
        "group.protocol", "group.instance.id", "client.id", "client.rack", "compression.type", "isolation.level", "debug",
    ];

    /// <summary>Events and checkpoints are written in transactions, which fence a former owner.</summary>
    public bool UsesTransactions { get; init; }

    public bool UsesClassicGroup => !string.Equals(Properties.GetValueOrDefault("group.protocol"), "consumer", StringComparison.OrdinalIgnoreCase);

    public static KafkaOptions Read(Section kafka)
    {
        var properties = kafka.Child("properties").Entries();
        var options = new KafkaOptions(
            kafka["bootstrap_servers"] is { } servers ? ReadServers(servers) : "localhost:9092",
            kafka["group_id"]?.Text() ?? "sigmawatch",
            kafka["start_from"]?.Choice<StartFrom>() ?? StartFrom.Earliest,
            properties.ToDictionary(property => property.Key, property => Checked(property.Key, property.Value)))
        {
            UsesTransactions = kafka["transactions"]?.Flag() ?? false,
        };
        var classicOnly = properties.FirstOrDefault(property => property.Key is "session.timeout.ms" or "heartbeat.interval.ms" or "partition.assignment.strategy");
        if (!options.UsesClassicGroup && classicOnly.Value is not null)
        {
            throw classicOnly.Value.Error("with group.protocol: consumer the broker decides this. Remove it.");
        }

        PropertyTrial.Run(options, properties);
        return options;
    }

    public int Number(string property, int otherwise) => int.TryParse(Properties.GetValueOrDefault(property), CultureInfo.InvariantCulture, out int number) ? number : otherwise;

    public bool SameAs(KafkaOptions other) =>
        this with { Properties = other.Properties } == other && Properties.Count == other.Properties.Count && !Properties.Except(other.Properties).Any();

    private static string ReadServers(Setting servers) =>
        servers.Texts() is { Count: > 0 } list ? string.Join(',', list) : throw servers.Error("give at least one host:port.");

    private static string Checked(string name, Setting setting)
    {
        if (Reserved.TryGetValue(name, out string? why))
        {
            throw setting.Error($"this property cannot be set: {why}.");
        }

        Librdkafka.Load();
        string value = setting.AnyText();
        Span<byte> error = stackalloc byte[Librdkafka.ErrorTextBytes];
        nint config = Librdkafka.NewConfig();
        int result = Librdkafka.Set(config, name, value, error, Librdkafka.ErrorTextBytes);
        Librdkafka.DestroyConfig(config);

        // librdkafka quotes what it refuses, which may be a secret under the wrong key.
        return result == 0 ? value : throw setting.Error(result == UnknownName
            ? $"librdkafka has no such property. Did you mean '{Nearest.To(name, CommonNames)}'?"
            : $"librdkafka refuses this value. {(setting.IsFromEnvironment ? "" : QuotedValue().Replace(Librdkafka.ErrorText(error), "value"))}".TrimEnd());
    }

    [GeneratedRegex("value \".*?\"(?= for )", RegexOptions.Singleline)]
    private static partial Regex QuotedValue();
}
