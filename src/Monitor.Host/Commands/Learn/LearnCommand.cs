using System.CommandLine;
using Monitor.Host.Commands.Input;
using Monitor.Host.Commands.Replay;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Page.Markup;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Learn;

/// <summary><c>sigmawatch learn</c>.</summary>
internal static class LearnCommand
{
    private const string OutputFlag = "--output";

    public static Command Create()
    {
        InputFlags inputFlags = new(takesSeveral: true);
        MonitorFlags monitorFlags = new();
        TimeRangeFlags rangeFlags = new();
        var format = new FormatFlag();
        var output = new Option<string>(OutputFlag) { HelpName = "SNAPSHOT", Description = "The file to write, for a monitor's 'snapshot' setting.", Required = true };
        var command = new Command("learn", "Read history as replay does, and save what its series have learnt for a warm start.") { output, format };
        rangeFlags.AddTo(command);
        inputFlags.AddTo(command);
        monitorFlags.AddTo(command);
        command.SetAction(parsed =>
        {
            var (shape, path, paths) = (format.Read(parsed), parsed.GetRequiredValue(output), inputFlags.Paths(parsed));
            if (paths.FirstOrDefault(file => file != "-" && !Path.Exists(file)) is { } absent && paths.Count > 1)
            {
                throw new UsageException($"{absent}: there is no such file.");
            }

            // The monitor's own snapshot is usually the file that is about to be written, so only the flag names one to go on from.
            bool goesOn = parsed.GetValue<string>("--snapshot") is not null;
            LearntHistory? history = null;
            foreach (string file in paths)
            {
                using var input = inputFlags.Open(parsed, monitorFlags, file);
                if (history is null)
                {
                    input.CheckOutput(OutputFlag, path);
                    SnapshotWriter.RefuseOtherFile(OutputFlag, path);
                    history = new LearntHistory(goesOn ? input.Monitor.WithSnapshotOpened() : input.Monitor);
                }

                Learn(input, rangeFlags.Read(parsed, input.Monitor.Detection.TimeZone) ?? (long.MinValue, long.MaxValue), history);
            }

            if (history!.Names.Count == 0)
            {
                throw new UsageException("nothing was learnt: no value has a time between --from and --to, or include and exclude leave no series.");
            }

            SnapshotWriter.WriteFile(path, history.Names.Select(name => history.Find(name)!));
            LearntText.Write(parsed.InvocationConfiguration.Output, shape, history, path);
        });
        return command.WithExamples(
            "sigmawatch learn export.csv --config plant.yaml --output plant.snapshot",
            "sigmawatch learn 2025.csv.gz 2026.csv.gz --transform log-return --profile returns --output prices.snapshot");
    }

    // Each file has a table of its own, so that one file for each series does not look like series that fall silent.
    private static void Learn(CommandInput input, (long From, long To) range, LearntHistory history)
    {
        var table = history.NewTable();
        List<AlertEvent> unheard = [];
        foreach (var batch in input.Read())
        {
            foreach (var reading in batch)
            {
                if (input.BeginsRow(reading))
                {
                    table.EndRecord(unheard);
                }

                if (reading.Ticks >= range.From && reading.Ticks < range.To
                    && table.Enqueue(input.SeriesOf(reading).Utf8Name, reading.Value, reading.Time, recordOffset: 0, unheard) is { } reason)
                {
                    input.Refuse(reading, reason);
                }
            }

            unheard.Clear();
        }

        table.EndRecord(unheard);
        table.Flush(unheard);
        history.Keep(table);
        input.Mention(table.Notes);
        input.PrintRemarks();
        if (table.TakeTally().AlreadyLearnt is > 0 and var skipped)
        {
            input.Say($"skipped {Parts.Count(skipped, "reading")} from before the end of what their series had already learnt. Give the oldest file first.");
        }
    }
}
