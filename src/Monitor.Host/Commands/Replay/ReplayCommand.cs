using System.CommandLine;
using System.Runtime.InteropServices;
using Monitor.Host.Commands.Input;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Readings;
using Monitor.Host.Monitors.Snapshots;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Reports;
using Monitor.Host.Page.Tuning;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Replay;

/// <summary><c>sigmawatch replay</c>.</summary>
internal static class ReplayCommand
{
    public static Command Create()
    {
        InputFlags inputFlags = new();
        MonitorFlags monitorFlags = new();
        TimeRangeFlags rangeFlags = new();
        var format = new FormatFlag();
        var reportPath = new Option<string>("--report") { HelpName = "FILE.html", Description = "Also write a page with a timeline, plots, and overrides for the series that page most." };
        var command = new Command("replay", "Stream a file through the daemon's own detection and print the events.") { format, reportPath };
        rangeFlags.AddTo(command);
        inputFlags.AddTo(command);
        monitorFlags.AddTo(command);
        command.SetAction(parsed =>
        {
            var outputFormat = format.Read(parsed);
            using var input = inputFlags.Open(parsed, monitorFlags);
            var range = rangeFlags.Read(parsed, input.Monitor.Detection.TimeZone);
            Run(input, range, parsed.GetValue(reportPath), alert => parsed.InvocationConfiguration.Output.WriteLine(EventText.ToLine(alert, outputFormat)));
            return CommandLine.Done;
        });
        return command.WithExamples(
            "sigmawatch replay prices.csv --transform log-return --profile returns",
            "sigmawatch replay plant.csv.gz --from 2026-03-01 --false-alarm-every 90d --report plant.html",
            "kcat -C -b localhost:9092 -t ticks -e -J | sigmawatch replay - --config market.yaml --monitor prices");
    }

    private static void Run(CommandInput input, (long From, long To)? range, string? reportPath, Action<AlertEvent> print)
    {
        input.CheckOutput("--report", reportPath);
        var monitor = input.Monitor.WithSnapshotOpened();
        using var spool = reportPath is null ? null : new ReadingSpool(monitor);
        var table = new ScoredTable(monitor, alert =>
        {
            input.Progress.Clear();
            print(alert);
        });
        long leftOut = FeedAll(input, range ?? (long.MinValue, long.MaxValue), table, spool);
        var summary = table.Finish();
        if (summary.Readings + table.AlreadyLearnt == 0)
        {
            throw input.File.File.Error(leftOut == input.Count
                ? "none of its values has a time between --from and --to. 'sigmawatch inspect' shows its times."
                : "include and exclude leave none of its series.");
        }

        input.Mention(table.Notes);
        input.PrintRemarks();
        if (monitor.Snapshot is not null)
        {
            foreach (string remark in SummaryText.OfSnapshot(SnapshotMatch.Of(monitor, table.Series), table.AlreadyLearnt, table.OpenAtStart))
            {
                input.Say(remark);
            }
        }

        if (summary.Readings == 0)
        {
            input.Say($"the snapshot already holds all of its readings, so nothing was replayed{(spool is null ? "" : " and no report is written")}. Give --snapshot none to replay them.");
            return;
        }

        if (summary.NeverWarm > 0)
        {
            input.Say($"{Parts.Count(summary.NeverWarm, "series")} ended within the warm-up, in which no change of variance or kurtosis is found.");
        }

        var catalog = input.File.Findings.Series;
        foreach (string line in SummaryText.Lines(summary, catalog.Count == 1 ? Excerpt.Of(catalog[0].Name) : Parts.Count(summary.Ranking.Count, "series")))
        {
            input.Conclude(line);
        }

        if (spool is not null)
        {
            ReplayReport.Write(reportPath!, input.Path, input.Circumstances, monitor, summary, spool);
        }
    }

    // Returns how many readings lay outside the range.
    private static long FeedAll(CommandInput input, (long From, long To) range, ScoredTable table, ReadingSpool? spool)
    {
        long leftOut = 0;
        try
        {
            foreach (var batch in input.Read())
            {
                leftOut += Feed(batch, range.From, range.To, input, table, spool);

                // A pipe may be a live feed, whose next batch is long in coming.
                if (input.File.File.Progress is null)
                {
                    table.Flush();
                }
            }
        }
        catch (Exception fault) when (fault is UsageException or IOException)
        {
            // What was read before the fault is still good.
            table.Flush();
            throw;
        }

        return leftOut;
    }

    private static int Feed(List<FileReading> batch, long from, long to, CommandInput input, ScoredTable table, ReadingSpool? spool)
    {
        int leftOut = 0;
        foreach (ref readonly var reading in CollectionsMarshal.AsSpan(batch))
        {
            if (reading.Ticks < from || reading.Ticks >= to)
            {
                leftOut++;
                continue;
            }

            if (input.BeginsRow(reading))
            {
                table.EndRow();
                spool?.EndRow();
            }

            var (series, time) = (input.SeriesOf(reading), reading.Time);
            var fault = table.Enqueue(series.Utf8Name, reading.Value, time);
            spool?.Add(series, reading.Value, time, fault);
            if (fault is { } reason)
            {
                input.Refuse(reading, reason);
            }
        }

        return leftOut;
    }
}
