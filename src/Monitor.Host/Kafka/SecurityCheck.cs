using Monitor.Host.Configuration;

namespace Monitor.Host.Kafka;

/// <summary>Judges the TLS and SASL properties, which cannot be tried without reading files or asking for a token.</summary>
internal static class SecurityCheck
{
    private static readonly string[] Mechanisms = ["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512", "OAUTHBEARER", "GSSAPI"];

    /// <summary>Refuses what can work on no machine.</summary>
    public static void Run(IReadOnlyList<(string Key, Setting Value)> properties)
    {
        Setting? Find(params string[] names) => properties.FirstOrDefault(property => names.Contains(property.Key)).Value;
        bool Is(string name, string value) => string.Equals(Find(name)?.AnyText(), value, StringComparison.OrdinalIgnoreCase);
        bool Has(string name) => Find(name)?.AnyText() is { Length: > 0 };

        var (mechanism, protocol) = (Find("sasl.mechanism", "sasl.mechanisms"), Find("security.protocol"));
        if (mechanism is not null && !Mechanisms.Contains(mechanism.AnyText()))
        {
            throw mechanism.Error($"the mechanisms are {string.Join(", ", Mechanisms)}.");
        }

        if (Find("sasl.oauthbearer.metadata.authentication.type") is { } source && source.AnyText().Equals("aws_iam", StringComparison.OrdinalIgnoreCase))
        {
            throw source.Error("sigmawatch does not include the package that aws_iam needs. On Amazon MSK, use SCRAM-SHA-512 or a client certificate.");
        }

        if (protocol?.AnyText().StartsWith("sasl", StringComparison.OrdinalIgnoreCase) != true)
        {
            return;
        }

        string? lack = mechanism?.AnyText() switch
        {
            null => throw protocol.Error($"SASL needs a sasl.mechanism: {string.Join(", ", Mechanisms)}."),
            "GSSAPI" => null,
            "OAUTHBEARER" when Find("enable.sasl.oauthbearer.unsecure.jwt") is not null && !Is("enable.sasl.oauthbearer.unsecure.jwt", "false") => null,
            "OAUTHBEARER" when !Is("sasl.oauthbearer.method", "oidc") => "sasl.oauthbearer.method: oidc, or nothing would ever fetch a token",
            "OAUTHBEARER" => Has("sasl.oauthbearer.token.endpoint.url") || Has("sasl.oauthbearer.metadata.authentication.type") ? null : "sasl.oauthbearer.token.endpoint.url",
            _ => Has("sasl.username") && Find("sasl.password") is not null ? null : "sasl.username and sasl.password",
        };
        if (lack is not null)
        {
            throw mechanism.Error($"this mechanism needs {lack}.");
        }
    }

    /// <summary>What this machine lacks, though the one that will run the daemon may have it.</summary>
    public static IEnumerable<string> Warnings(KafkaOptions kafka)
    {
        foreach (var (key, _) in kafka.Properties.Where(property => NamesFile(property.Key) && property.Value is not ("" or "probe") && !Path.Exists(property.Value)))
        {
            yield return $"kafka.properties: {key} names a file that this machine does not have.";
        }

        if ((kafka.Properties.GetValueOrDefault("sasl.mechanism") ?? kafka.Properties.GetValueOrDefault("sasl.mechanisms")) == "GSSAPI" && !Librdkafka.HasFeature("sasl_gssapi"))
        {
            yield return "kafka.properties: GSSAPI needs libsasl2.so.3, which this machine does not have.";
        }
    }

    private static bool NamesFile(string key) => key.EndsWith(".location", StringComparison.Ordinal) || key == "sasl.kerberos.keytab";
}
