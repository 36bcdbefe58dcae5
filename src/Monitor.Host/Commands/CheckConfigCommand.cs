using System.CommandLine;
using System.Text.Json;
using Monitor.Host.Daemon;
using Monitor.Host.Kafka;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch check-config</c>.</summary>
internal static class CheckConfigCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The configuration, or - for standard input." };
        var format = new FormatFlag();
        var command = new Command("check-config", "Validate a configuration without connecting anywhere.") { file, format };
        command.SetAction(parsed =>
        {
            var shape = format.Read(parsed);
            var options = DaemonOptions.Load(parsed.GetRequiredValue(file));
            foreach (string warning in SecurityCheck.Warnings(options.Kafka).Concat(options.Routes.SelectMany(route => UnreachableOverrides.Warnings(route.Monitor))))
            {
                parsed.InvocationConfiguration.Error.WriteLine($"warning: {warning}");
            }

            var output = parsed.InvocationConfiguration.Output;
            if (shape == OutputFormat.Jsonl)
            {
                output.WriteLine(JsonSerializer.Serialize(new { valid = true, monitors = options.Routes.Select(route => route.Monitor.Name) }));
                return;
            }

            output.WriteLine("The configuration is valid.");
            foreach (var route in options.Routes)
            {
                output.WriteLine($"Monitor {route.Monitor.Name} reads {string.Join(", ", route.Topics)} as {Spelling.Of(route.Monitor.Messages.Format)}.");
            }

            output.WriteLine($"State is kept in {options.State.Store}. The page and the metrics are on {options.Http.Listen}.");
        });
        return command.WithExamples("sigmawatch check-config config/market.yaml");
    }
}
