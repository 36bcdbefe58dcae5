using Confluent.SchemaRegistry;
using Monitor.Host.Configuration;

namespace Monitor.Host.Decoding.Registry;

/// <summary>How a schema registry is reached. It holds secrets, so it has no text of its own.</summary>
internal sealed class RegistryOptions
{
    private const string Prefix = "schema.registry.";

    // The pipeline tries again by itself, and must stay free to stop meanwhile.
    private readonly Dictionary<string, string> properties = new(StringComparer.OrdinalIgnoreCase) { [$"{Prefix}request.timeout.ms"] = "5000" };

    public static RegistryOptions Read(Setting setting)
    {
        var (registry, options) = (setting.Section(), new RegistryOptions());
        options.properties[$"{Prefix}url"] = string.Join(',', registry.Required("url").List().Select(url => url.Url() is { UserInfo: "" } address
            ? address.AbsoluteUri.TrimEnd('/')
            : throw url.Error("put the credentials in 'username' and 'password', not in the address.")));
        var (user, password) = (registry["username"], registry["password"]);
        if ((user ?? password) is not null)
        {
            options.properties[$"{Prefix}basic.auth.user.info"] = $"{registry.Required("username").Text()}:{registry.Required("password").AnyText()}";
        }

        options.Check(setting);
        foreach (var (key, value) in registry.Child("properties").Entries())
        {
            options.properties[key] = key.StartsWith(Prefix, StringComparison.Ordinal) ? value.Text() : throw value.Error($"the client's properties begin with '{Prefix}'.");
        }

        options.Check(registry["properties"] ?? setting);
        return options;
    }

    public RegistryClient CreateClient() => new(properties);

    // Making a client connects nowhere. Confluent's knows which properties there are.
    private void Check(Setting place)
    {
        try
        {
            new CachedSchemaRegistryClient(properties).Dispose();
            CreateClient().Dispose();
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or OverflowException or IOException or System.Security.Cryptography.CryptographicException)
        {
            var secrets = properties.Where(pair => pair.Key.Contains("auth", StringComparison.Ordinal) || pair.Key.Contains("password", StringComparison.Ordinal));
            throw place.Error(secrets.Aggregate(fault.Message, (message, secret) => message.Replace(secret.Value, "...", StringComparison.Ordinal)));
        }
    }
}
