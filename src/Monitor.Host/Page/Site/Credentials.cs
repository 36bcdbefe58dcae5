using System.Security.Cryptography;
using System.Text;

namespace Monitor.Host.Page.Site;

/// <summary>Checks the token. A browser sends it as a basic password, so it needs no cookie and never appears in an address.</summary>
internal static class Credentials
{
    public const string Challenge = "Basic realm=\"sigmawatch\", charset=\"UTF-8\"";

    // Hashing first makes the time independent of the token's length too.
    public static bool Match(string? authorization, string token) =>
        Offered(authorization) is { } offered && CryptographicOperations.FixedTimeEquals(Hash(offered), Hash(token));

    private static string? Offered(string? authorization)
    {
        // The framework's parser refuses a comma, which a token may hold.
        if (authorization?.Trim().Split(' ', 2, StringSplitOptions.TrimEntries) is not [var scheme, var parameter])
        {
            return null;
        }

        byte[] decoded = new byte[parameter.Length];
        return scheme.ToUpperInvariant() switch
        {
            "BEARER" => parameter,
            "BASIC" when Convert.TryFromBase64String(parameter, decoded, out int length) && Encoding.UTF8.GetString(decoded, 0, length).Split(':', 2) is [_, var password] => password,
            _ => null,
        };
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
