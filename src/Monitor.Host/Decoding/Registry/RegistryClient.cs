using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using System.Text.Json.Serialization;
using Confluent.SchemaRegistry;
using static Confluent.SchemaRegistry.SchemaRegistryConfig.PropertyNames;

namespace Monitor.Host.Decoding.Registry;

/// <summary>A schema, or why there is none, as the registry writes it.</summary>
internal sealed record RegistryAnswer(string? Schema, string? SchemaType, SchemaLink[]? References, string? Subject, [property: JsonPropertyName("error_code")] int? ErrorCode);

internal sealed record SchemaLink(string Subject, int Version);

/// <summary>
/// Asks a schema registry, under the properties of Confluent's client. That client is not used for it because, given a CA file,
/// it sends its credentials to any server with a certificate of that CA, whatever the name.
/// </summary>
internal sealed class RegistryClient : IDisposable
{
    private const int LongestAnswer = 16 << 20;

    private readonly HttpClient http;
    private readonly string[] urls;
    private readonly IAuthenticationHeaderValueProvider? credentials;
    private int working;

    public RegistryClient(IReadOnlyDictionary<string, string> properties)
    {
        var handler = new SocketsHttpHandler { PooledConnectionLifetime = TimeSpan.FromMinutes(2) };
        if (properties.GetValueOrDefault(SslKeystoreLocation) is { } keystore)
        {
            handler.SslOptions.ClientCertificates = [X509CertificateLoader.LoadPkcs12FromFile(keystore, properties.GetValueOrDefault(SslKeystorePassword))];
        }

        if (!bool.Parse(properties.GetValueOrDefault(EnableSslCertificateVerification, "true")))
        {
#pragma warning disable CA5359 // The user has asked for it.
            handler.SslOptions.RemoteCertificateValidationCallback = (_, _, _, _) => true;
#pragma warning restore CA5359
        }
        else if (properties.GetValueOrDefault(SslCaLocation) is { } path)
        {
            var trust = new ServerTrust(ReadCertificates(path));
            handler.SslOptions.RemoteCertificateValidationCallback = (_, certificate, chain, errors) => trust.Accepts(certificate, chain, errors);
        }

        var timeout = TimeSpan.FromMilliseconds(int.Parse(properties[SchemaRegistryRequestTimeoutMs], CultureInfo.InvariantCulture));
        http = new HttpClient(handler) { Timeout = timeout, MaxResponseContentBufferSize = LongestAnswer };
        (urls, credentials) = (properties[SchemaRegistryUrl].Split(','), ConfluentCredentials.Of(properties));
    }

    /// <summary>Null when the registry says that it has no such subject, version or schema. Each address is tried once.</summary>
    public async Task<RegistryAnswer?> GetAsync(string path)
    {
        for (int left = urls.Length - 1; ; left--)
        {
            try
            {
                return await GetAsync(urls[working], path);
            }
            catch (Exception fault) when (left > 0 && fault is HttpRequestException or OperationCanceledException or JsonException)
            {
                working = (working + 1) % urls.Length;
            }
        }
    }

    public void Dispose() => http.Dispose();

    private static X509Certificate2Collection ReadCertificates(string path)
    {
        X509Certificate2Collection certificates = [];
        certificates.ImportFromPemFile(path);
        return certificates.Count > 0 ? certificates : [X509CertificateLoader.LoadCertificateFromFile(path)];
    }

    private async Task<RegistryAnswer?> GetAsync(string url, string path)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{url}/{path}");
        request.Headers.Accept.ParseAdd("application/vnd.schemaregistry.v1+json, application/json");
        if (credentials is IAuthenticationBearerHeaderValueProvider bearer)
        {
            await (bearer.NeedsInitOrRefresh() ? bearer.InitOrRefreshAsync() : Task.CompletedTask);
            foreach (var (name, value) in new[] { ("Confluent-Identity-Pool-Id", bearer.GetIdentityPool()), ("target-sr-cluster", bearer.GetLogicalCluster()) })
            {
                _ = value is { Length: > 0 } && request.Headers.TryAddWithoutValidation(name, value);
            }
        }

        request.Headers.Authorization = credentials?.GetAuthenticationHeader();
        using var response = await http.SendAsync(request);

        // A 404 without these codes comes from a wrong address, not from a registry.
        return response.IsSuccessStatusCode ? await response.Content.ReadFromJsonAsync<RegistryAnswer>() is { Schema: not null } answer ? answer : throw new JsonException()
            : response.StatusCode == HttpStatusCode.NotFound && await ErrorCodeAsync(response) is 40401 or 40402 or 40403 ? null
            : throw new HttpRequestException(null, null, response.StatusCode);
    }

    private static async Task<int?> ErrorCodeAsync(HttpResponseMessage response)
    {
        try
        {
            return (await response.Content.ReadFromJsonAsync<RegistryAnswer>())?.ErrorCode;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    // Confluent's reading of its authentication properties is open to subclasses only.
    private abstract class ConfluentCredentials() : RestService("", 0, null, [], true)
    {
        public static IAuthenticationHeaderValueProvider? Of(IReadOnlyDictionary<string, string> properties) =>
            AuthenticationHeaderValueProvider(properties, null, maxRetries: 1, DefaultRetriesWaitMs, DefaultRetriesMaxWaitMs);
    }
}
