using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Sinks.Events;
using Monitor.Sinks.Http;

namespace Monitor.Host.Commands;

/// <summary>Talks to a running daemon for a command, with the token. A refusal is thrown with the daemon's own cause.</summary>
internal sealed class DaemonClient : IDisposable
{
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    private const string TokenVariable = "SIGMAWATCH_TOKEN";
    private const int LongestAnswer = 64 * 1024;

    private static readonly string DefaultUrl = $"http://127.0.0.1:{ListenerOptions.DefaultPort}";

    private readonly Uri daemon;
    private readonly SocketsHttpHandler handler;
    private readonly HttpClient http;

    /// <param name="url">The value of <see cref="UrlFlag"/>.</param>
    public DaemonClient(string? url)
    {
        daemon = new Setting("--url", url ?? DefaultUrl).Url();
        handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !daemon.IsLoopback };
        http = new HttpClient(handler) { Timeout = Patience, MaxResponseContentBufferSize = LongestAnswer };
        if (Environment.GetEnvironmentVariable(TokenVariable)?.Trim() is { Length: > 0 } token)
        {
            // As a password, a token may hold any character.
            http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"ctl:{token}")));
        }
    }

    public string Authority => daemon.Authority;

    public static Option<string> UrlFlag() => new("--url") { HelpName = "URL", Description = $"Any instance. Its token is read from {TokenVariable}. Default: {DefaultUrl}." };

    /// <summary>Returns the answer, which has the expected field.</summary>
    public async Task<JsonObject> PostAsync(string path, JsonObject request, string expected, CancellationToken cancellation)
    {
        using var response = await AnswerOf(http.PostAsJsonAsync(SeriesAddress.Below(daemon, path), request, cancellation));
        var answer = Parse(await response.Content.ReadAsStringAsync(cancellation));
        return response.StatusCode == HttpStatusCode.OK && answer?[expected] is not null ? answer : throw Refusal(response.StatusCode, answer);
    }

    /// <summary>Returns a successful answer whose body has yet to be read.</summary>
    public async Task<HttpResponseMessage> OpenAsync(string path, string query, CancellationToken cancellation)
    {
        var address = new UriBuilder(SeriesAddress.Below(daemon, path)) { Query = query }.Uri;
        var response = await AnswerOf(http.GetAsync(address, HttpCompletionOption.ResponseHeadersRead, cancellation));
        if (response.StatusCode == HttpStatusCode.OK)
        {
            return response;
        }

        using (response)
        {
            byte[] body = new byte[LongestAnswer];
            await using var content = await response.Content.ReadAsStreamAsync(cancellation);
            int length = await content.ReadAtLeastAsync(body, body.Length, throwOnEndOfStream: false, cancellation).AsTask().WaitAsync(Patience, cancellation);
            throw Refusal(response.StatusCode, Parse(Encoding.UTF8.GetString(body, 0, length)));
        }
    }

    public void Dispose()
    {
        http.Dispose();
        handler.Dispose();
    }

    private static JsonObject? Parse(string body)
    {
        try
        {
            return JsonNode.Parse(body) as JsonObject;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private async Task<HttpResponseMessage> AnswerOf(Task<HttpResponseMessage> request)
    {
        try
        {
            return await request;
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException)
        {
            throw new IOException($"no answer from {Authority}: {fault.GetBaseException().Message.TrimEnd('.')}.", fault);
        }
    }

    private Exception Refusal(HttpStatusCode status, JsonObject? answer) => (status, answer?["error"] is { } text ? Spelling.Printable(text.ToString()) : null) switch
    {
        (HttpStatusCode.Unauthorized, _) => new IOException($"{Authority} wants its http.token. Put that in {TokenVariable}."),
        (HttpStatusCode.BadRequest or HttpStatusCode.NotFound, { } error) => new UsageException(error),
        var (_, error) => new IOException(error ?? $"{Authority} answered {(int)status}, and not as sigmawatch does. Check --url."),
    };
}
