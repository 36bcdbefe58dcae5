using System.CommandLine;
using System.Net;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Http;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch ctl</c>.</summary>
internal static class CtlCommand
{
    private const string TokenVariable = "SIGMAWATCH_TOKEN";
    private const int LongestAnswer = 64 * 1024;

    private static readonly string DefaultUrl = $"http://127.0.0.1:{ListenerOptions.DefaultPort}";

    public static Command Create()
    {
        var action = new Argument<string>("ACTION") { Description = "accept: what it does now is normal. mute, unmute: page nobody and learn nothing. reset: forget its past." };
        var url = new Option<string>("--url") { HelpName = "URL", Description = $"Any instance. Its token is read from {TokenVariable}. Default: {DefaultUrl}." };
        var monitor = new Option<string>("--monitor") { HelpName = "NAME", Description = "The monitor.", Required = true };
        var series = new Option<string>("--series") { HelpName = "PATTERN", Description = "A name, or a pattern in which * is any text and ? any one character.", Required = true };
        var length = new Option<string>("--for") { HelpName = "DURATION", Description = "How long a mute lasts, such as 2h." };
        var comment = new Option<string>("--comment") { HelpName = "TEXT", Description = "Why. It is logged and shown on the series' page." };
        var format = new FormatFlag();
        var command = new Command("ctl", "Accept, mute, unmute or reset series of a running daemon.") { action, url, monitor, series, length, comment, format };
        command.SetAction(async (parsed, cancellation) =>
        {
            var (shape, kind) = (format.Read(parsed), new Setting("ACTION", parsed.GetRequiredValue(action)).Choice<ActionKind>());
            if ((kind == ActionKind.Mute) != (parsed.GetValue(length) is not null))
            {
                throw new UsageException(kind == ActionKind.Mute ? "a mute needs --for, such as --for 2h." : "--for: only a mute has a length.");
            }

            var request = new JsonObject
            {
                ["action"] = Spelling.Of(kind),
                ["monitor"] = parsed.GetValue(monitor),
                ["series"] = parsed.GetValue(series),
                ["for"] = parsed.GetValue(length),
                ["comment"] = parsed.GetValue(comment),
            };
            var answer = await SendAsync(new Setting("--url", parsed.GetValue(url) ?? DefaultUrl).Url(), request, cancellation);
            await parsed.InvocationConfiguration.Output.WriteLineAsync(shape == OutputFormat.Jsonl ? answer.ToJsonString() : Spelling.Printable(Describe(kind, answer)));
        });
        return command.WithExamples(
            "sigmawatch ctl mute --monitor plant --series 'pump-*' --for 2h --comment 'new seal'",
            "sigmawatch ctl accept --url https://sigmawatch.example.com --monitor plant --series fan-2");
    }

    private static string Describe(ActionKind kind, JsonObject answer) => kind switch
    {
        ActionKind.Accept => $"Accepted {answer["reached"]} series.",
        ActionKind.Mute => $"Muted {answer["reached"]} series until {answer["until"]}.",
        ActionKind.Unmute => $"Unmuted {answer["reached"]} series.",
        _ => $"Reset {answer["reached"]} series.",
    };

    private static async Task<JsonObject> SendAsync(Uri daemon, JsonObject request, CancellationToken cancellation)
    {
        using var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseProxy = !daemon.IsLoopback };
        using var http = new HttpClient(handler) { Timeout = TimeSpan.FromMinutes(1), MaxResponseContentBufferSize = LongestAnswer };
        if (Environment.GetEnvironmentVariable(TokenVariable)?.Trim() is { Length: > 0 } token)
        {
            // As a password, a token may hold any character.
            http.DefaultRequestHeaders.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"ctl:{token}")));
        }

        try
        {
            using var response = await http.PostAsJsonAsync(SeriesAddress.Below(daemon, ActionRoute.Path), request, cancellation);
            var answer = Parse(await response.Content.ReadAsStringAsync(cancellation));
            string? error = answer?["error"] is { } text ? Spelling.Printable(text.ToString()) : null;
            return (response.StatusCode, error) switch
            {
                (HttpStatusCode.OK, _) when answer?["reached"] is not null => answer,
                (HttpStatusCode.Unauthorized, _) => throw new IOException($"{daemon.Authority} wants its http.token. Put that in {TokenVariable}."),
                (HttpStatusCode.BadRequest or HttpStatusCode.NotFound, not null) => throw new UsageException(error),
                _ => throw new IOException(error ?? $"{daemon.Authority} answered {(int)response.StatusCode}, and not as sigmawatch does. Check --url."),
            };
        }
        catch (Exception fault) when (fault is HttpRequestException or TaskCanceledException)
        {
            throw new IOException($"no answer from {daemon.Authority}: {fault.GetBaseException().Message.TrimEnd('.')}.", fault);
        }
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
}
