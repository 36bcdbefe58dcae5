using System.CommandLine;
using System.Text.Json;
using Monitor.Host.Daemon;
using Monitor.Host.Kafka;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch check-config</c>.</summary>
internal static class CheckConfigCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("FILE") { Description = "The configuration, or - for standard input." };
        var against = new Option<string>("--against") { HelpName = "OLD", Description = "The configuration in use. Lists the series whose state the change would discard, and then exits with 1." };
        var format = new FormatFlag();
        var command = new Command("check-config", "Validate a configuration without connecting anywhere.") { file, against, format };
        command.SetAction(parsed =>
        {
            var shape = format.Read(parsed);
            var options = DaemonOptions.Load(parsed.GetRequiredValue(file)).WithSnapshotsOpened();
            List<StateLoss>? losses = parsed.GetValue(against) is { } old ? [.. StateLosses.Of(DaemonOptions.Load(old), options)] : null;
            foreach (string warning in SecurityCheck.Warnings(options.Kafka).Concat(options.Routes.SelectMany(route => UnreachableOverrides.Warnings(route.Monitor))))
            {
                parsed.InvocationConfiguration.Error.WriteLine($"warning: {warning}");
            }

            if (shape == OutputFormat.Jsonl)
            {
                WriteJson(parsed.InvocationConfiguration.Output, options, losses);
            }
            else
            {
                WriteText(parsed.InvocationConfiguration.Output, options, losses);
            }

            return losses is [_, ..] ? CommandLine.Failed : CommandLine.Done;
        });
        return command.WithExamples("sigmawatch check-config config/market.yaml", "sigmawatch check-config new.yaml --against /etc/sigmawatch/sigmawatch.yaml");
    }

    private static void WriteJson(TextWriter output, DaemonOptions options, List<StateLoss>? losses)
    {
        var monitors = options.Routes.Select(route => route.Monitor.Name);
        output.WriteLine(losses is null
            ? JsonSerializer.Serialize(new { valid = true, monitors })
            : JsonSerializer.Serialize(new { valid = true, monitors, discards = losses }, JsonSerializerOptions.Web));
    }

    private static void WriteText(TextWriter output, DaemonOptions options, List<StateLoss>? losses)
    {
        output.WriteLine("The configuration is valid.");
        foreach (var route in options.Routes)
        {
            string start = route.Monitor.Snapshot is { } snapshot ? $" Its snapshot holds {Parts.Count(snapshot.Names.Count, "series")}." : "";
            output.WriteLine($"Monitor {route.Monitor.Name} reads {string.Join(", ", route.Topics)} as {Spelling.Of(route.Monitor.Messages.Format)}.{start}");
        }

        output.WriteLine($"State is kept in {options.State.Store}. The page and the metrics are on {options.Http.Listen}.");
        if (losses is null)
        {
            return;
        }

        output.WriteLine(losses.Count == 0 ? "The change keeps the state of every series." : "The change would discard saved state:");
        foreach (var (monitor, series, cause) in losses)
        {
            output.WriteLine(Spelling.Printable($"  Monitor {monitor}, series like '{series}': {cause}."));
        }

        if (losses.Count > 0)
        {
            output.WriteLine("Run 'sigmawatch backup' first to keep a way back.");
        }
    }
}
