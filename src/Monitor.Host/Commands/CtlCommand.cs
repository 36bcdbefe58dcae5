using System.CommandLine;
using System.Text.Json.Nodes;
using Monitor.Host.Configuration;
using Monitor.Host.Daemon;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch ctl</c>.</summary>
internal static class CtlCommand
{
    public static Command Create()
    {
        var action = new Argument<string>("ACTION") { Description = "accept: what it does now is normal. mute, unmute: page nobody and learn nothing. reset: forget its past." };
        var url = DaemonClient.UrlFlag();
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
            using var client = new DaemonClient(parsed.GetValue(url));
            var answer = await client.PostAsync(ActionRoute.Path, request, expected: "reached", cancellation);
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
}
