using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Monitor.Host.Decoding;
using Monitor.Host.Decoding.Registry;
using Monitor.Tests;

namespace Monitor.Host.Tests.Decoding;

public sealed class RegistryTrustTests
{
    private static readonly DateTimeOffset Now = DateTimeOffset.UtcNow;

    [Theory]
    [InlineData("127.0.0.1", "its authority", true)]
    [InlineData("127.0.0.1", "itself", true)]
    [InlineData("127.0.0.2", "its authority", false)]
    [InlineData("127.0.0.1", "another authority", false)]
    public void The_password_goes_only_to_a_trusted_server_of_the_right_name(string certifiedAddress, string trusted, bool isSent)
    {
        using var folder = new ScratchFolder();
        using X509Certificate2 authority = Authority(), other = Authority(), server = Issue(authority, certifiedAddress);
        using var registry = new MockRegistry(server);
        string file = folder.Write("ca.pem", (trusted switch { "itself" => server, "its authority" => authority, _ => other }).ExportCertificatePem());
        var options = Received.Options(
            $$"""{ format: avro, schema_registry: { url: '{{registry.Url}}', username: user, password: secret, properties: { schema.registry.ssl.ca.location: '{{file}}' } } }""");
        using var schemas = new SchemaCache(options.Registry!, TimeProvider.System);

        var fault = Record.Exception(() => schemas.Get(registry.Add("\"long\""), "topic", "value"));

        Assert.Equal((isSent, !isSent), (registry.Authorization != "", fault is DecoderUnavailableException));
        Assert.Contains(isSent ? "" : "TLS fails", fault?.Message ?? "");
    }

    private static X509Certificate2 Authority()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=authority", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        return request.CreateSelfSigned(Now.AddDays(-2), Now.AddDays(2));
    }

    private static X509Certificate2 Issue(X509Certificate2 authority, string address)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (request, names) = (new CertificateRequest("CN=registry", key, HashAlgorithmName.SHA256), new SubjectAlternativeNameBuilder());
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(names.Build());
        using var issued = request.Create(authority, Now.AddDays(-1), Now.AddDays(1), [1]);
        return issued.CopyWithPrivateKey(key);
    }
}
