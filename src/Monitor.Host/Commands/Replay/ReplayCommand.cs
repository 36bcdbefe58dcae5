using System.CommandLine;
using System.Runtime.InteropServices;
using Monitor.Detectors.Streaming;
using Monitor.Host.Commands.Input;
using Monitor.Host.Decoding;
using Monitor.Host.Files.Readings;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Markup;
using Monitor.Host.Page.Reports;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Replay;

/// <summary><c>sigmawatch replay</c>.</summary>
internal static class ReplayCommand
{
    public static Command Create()
    {
        InputFlags inputFlags = new();
        MonitorFlags monitorFlags = new();
        var format = new FormatFlag();
        var reportPath = new Option<string>("--report") { HelpName = "FILE.html", Description = "Also draw the series and their events on a page." };
        var command = new Command("replay", "Stream a file through the daemon's own detection and print the events.") { format, reportPath };
        inputFlags.AddTo(command);
        monitorFlags.AddTo(command);
        command.SetAction(parsed =>
        {
            var outputFormat = format.Read(parsed);
            using var input = inputFlags.Open(parsed, monitorFlags);
            Run(input, parsed.GetValue(reportPath), alert => parsed.InvocationConfiguration.Output.WriteLine(EventText.ToLine(alert, outputFormat)));
            return CommandLine.Done;
        });
        return command.WithExamples(
            "sigmawatch replay prices.csv --transform log-return --profile returns",
            "sigmawatch replay plant.csv.gz --false-alarm-every 90d --report plant.html",
            "kcat -C -b localhost:9092 -t ticks -e -J | sigmawatch replay - --config market.yaml --monitor prices");
    }

    private static void Run(CommandInput input, string? reportPath, Action<AlertEvent> print)
    {
        input.CheckOutput("--report", reportPath);
        var report = reportPath is null ? null : new ReplayReport(input.Monitor);
        var table = report?.Table ?? new SeriesTable(input.Monitor);
        long incidents = 0;
        void Take(AlertEvent alert)
        {
            input.Progress.Clear();
            print(alert);
            report?.Add(alert);
            incidents += alert.Change.Status == EventStatus.Firing ? 1 : 0;
        }

        List<AlertEvent> events = [];
        foreach (var batch in input.Read())
        {
            Feed(batch, input, table, events, Take);
        }

        long taken = table.TakeTally().Accepted;
        if (taken == 0)
        {
            throw input.File.File.Error("include and exclude leave none of its series.");
        }

        input.PrintRemarks();
        var catalog = input.File.Findings.Series;
        int watched = Enumerable.Range(0, catalog.Count).Count(index => input.Monitor.Watches(catalog[index].Name));
        string series = catalog.Count == 1 ? Excerpt.Of(catalog[0].Name) : Parts.Count(watched, "series");
        input.Say($"{Parts.Count(incidents, "incident")} in {Parts.Count(taken, "value")} of {series}.");
        report?.Write(reportPath!, input.Path);
    }

    private static void Feed(List<FileReading> batch, CommandInput input, SeriesTable table, List<AlertEvent> events, Action<AlertEvent> take)
    {
        foreach (ref readonly var reading in CollectionsMarshal.AsSpan(batch))
        {
            if (table.Observe(input.SeriesOf(reading).Utf8Name, reading.Value, reading.Time, events) is { } reason)
            {
                input.Refuse(reading, reason);
            }

            if (events.Count > 0)
            {
                events.ForEach(take);
                events.Clear();
            }
        }
    }
}
