using System.Net.Security;
using System.Security.Cryptography.X509Certificates;

namespace Monitor.Host.Decoding.Registry;

/// <summary>Trusts a file's certificates beside the system's, and only for the name that a server's certificate bears.</summary>
internal sealed class ServerTrust(X509Certificate2Collection trusted)
{
    private const X509ChainStatusFlags NoKnownRoot = X509ChainStatusFlags.UntrustedRoot | X509ChainStatusFlags.PartialChain;

    public bool Accepts(X509Certificate? certificate, X509Chain? offered, SslPolicyErrors errors)
    {
        if (errors != SslPolicyErrors.RemoteCertificateChainErrors || certificate is not X509Certificate2 server || offered is null)
        {
            return errors == SslPolicyErrors.None;
        }

        using var chain = new X509Chain { ChainPolicy = offered.ChainPolicy.Clone() };
        chain.ChainPolicy.ExtraStore.AddRange(trusted);
        chain.Build(server);

        // The file may hold an intermediate or the server's own certificate, so the chain need not reach a root.
        foreach (var link in chain.ChainElements)
        {
            if (link.ChainElementStatus.Any(status => (status.Status & ~NoKnownRoot) != 0))
            {
                return false;
            }

            if (trusted.Any(known => known.RawDataMemory.Span.SequenceEqual(link.Certificate.RawDataMemory.Span)))
            {
                return true;
            }
        }

        return false;
    }
}
