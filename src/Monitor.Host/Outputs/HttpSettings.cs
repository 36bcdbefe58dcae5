using System.Text;
using Monitor.Host.Configuration;
using Monitor.Sinks.Http;

namespace Monitor.Host.Outputs;

/// <summary>Reads the keys that the Alertmanager and webhook sinks share. No message quotes a value: any may be a secret.</summary>
internal static class HttpSettings
{
    private const string Authorization = "Authorization";

    private static readonly string[] SetBySink = ["Idempotency-Key", "Transfer-Encoding"];

    public static HttpOptions Read(Section sink)
    {
        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in sink.Child("headers").Entries())
        {
            if (!CanBeSet(name))
            {
                throw value.Error("a header of this name cannot be set.");
            }

            headers[name] = HeaderValue(value);
        }

        if (ReadAuthorization(sink) is { } authorization && !headers.TryAdd(Authorization, authorization))
        {
            throw sink.Error("give the credentials once: an Authorization header is set as well.");
        }

        var options = new HttpOptions { Headers = headers };
        return options with { Timeout = sink["timeout"]?.Duration(TimeSpan.FromMilliseconds(100), TimeSpan.FromMinutes(1)) ?? options.Timeout };
    }

    // HttpClient would drop the credentials without a word.
    public static Uri Address(Setting setting) => setting.Url() is { UserInfo: "" } url
        ? url
        : throw setting.Error("put the credentials in 'username' and 'password', not in the address.");

    private static string? ReadAuthorization(Section sink) => (sink["username"], sink["password"], sink["bearer_token"]) switch
    {
        (null, null, null) => null,
        (null, null, { } token) => $"Bearer {HeaderValue(token)}",
        (_, _, { } token) => throw token.Error("give either 'bearer_token' or 'username' and 'password'."),
        ({ } user, { } password, _) => user.Text().Contains(':', StringComparison.Ordinal)
            ? throw user.Error("basic authentication allows no colon in a user's name.")
            : $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"{user.Text()}:{password.AnyText()}"))}",
        _ => throw sink.Error("'username' and 'password' go together."),
    };

    // A secret read from a file often ends in a line break.
    private static string HeaderValue(Setting setting) => setting.Text().Trim() is var text && text.All(c => c is >= ' ' and <= '~')
        ? text
        : throw setting.Error("an HTTP header may hold only printable ASCII characters.");

    private static bool CanBeSet(string name)
    {
        using var trial = new HttpRequestMessage();
        return !SetBySink.Contains(name, StringComparer.OrdinalIgnoreCase) && trial.Headers.TryAddWithoutValidation(name, "");
    }
}
