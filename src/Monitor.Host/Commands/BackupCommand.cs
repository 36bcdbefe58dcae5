using System.CommandLine;
using System.Text.Json;
using Monitor.Host.Commands.Input;
using Monitor.Host.Daemon;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands;

/// <summary><c>sigmawatch backup</c>.</summary>
internal static class BackupCommand
{
    public static Command Create()
    {
        var url = DaemonClient.UrlFlag();
        var monitor = new Option<string>("--monitor") { HelpName = "NAME", Description = "The monitor.", Required = true };
        var output = new Option<string>("--output") { HelpName = "SNAPSHOT", Description = "The file to write. It is replaced only by a whole backup.", Required = true };
        var format = new FormatFlag();
        var command = new Command("backup", "Save a monitor's series from a running daemon, for all its instances.") { url, monitor, output, format };
        command.SetAction(async (parsed, cancellation) =>
        {
            var (shape, name, path) = (format.Read(parsed), parsed.GetRequiredValue(monitor), parsed.GetRequiredValue(output));
            new OutputGuard([]).Check(output.Name, path);
            SnapshotWriter.RefuseOtherFile(output.Name, path);
            using var client = new DaemonClient(parsed.GetValue(url));
            using var response = await client.OpenAsync(BackupRoute.Path, BackupRoute.Query(name), cancellation);
            using var progress = new ProgressBar(parsed.InvocationConfiguration.Error);
            int count;
            try
            {
                count = SnapshotWriter.WriteFile(path, Counted(SnapshotReader.Receive(response, DaemonClient.Patience), name, progress));
            }
            catch (InvalidDataException fault)
            {
                throw new IOException($"the answer of {client.Authority} {fault.Message}, so {path} was not written. The daemon's log may give the cause.", fault);
            }

            progress.Clear();
            await parsed.InvocationConfiguration.Output.WriteLineAsync(shape == OutputFormat.Jsonl
                ? JsonSerializer.Serialize(new { snapshot = path, monitor = name, series = count })
                : $"Saved {Parts.Count(count, "series")} of monitor {name} to {path}.");
        });
        return command.WithExamples("sigmawatch backup --url https://sigmawatch.example.com --monitor plant --output plant.snapshot");
    }

    private static IEnumerable<SavedSeries> Counted(IEnumerable<SavedSeries> received, string monitor, ProgressBar progress)
    {
        int count = 0;
        foreach (var series in received)
        {
            count++;
            yield return series;
            if (progress.IsDue)
            {
                progress.Show(null, Parts.Count(count, "series"));
            }
        }

        // A daemon that has lost its state must not cost a good backup too.
        if (count == 0)
        {
            throw new IOException($"monitor {monitor} has no series yet, so nothing was written.");
        }
    }
}
