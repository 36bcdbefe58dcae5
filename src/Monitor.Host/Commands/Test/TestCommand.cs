using System.CommandLine;
using System.Runtime;
using Monitor.Host.Commands.Input;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Page.Reports;
using Monitor.Sinks.Events;

namespace Monitor.Host.Commands.Test;

/// <summary><c>sigmawatch test</c>.</summary>
internal static class TestCommand
{
    public static Command Create()
    {
        InputFlags inputFlags = new();
        MethodFlags methodFlags = new();
        var format = new FormatFlag();
        var report = new Option<string>("--report") { HelpName = "FILE.html", Description = "Also draw the series and their change points on a page." };
        var adjusted = new Option<string>("--adjusted") { HelpName = "FILE", Description = "ratio: also write the series with its changes of variance taken out, as CSV." };
        var command = new Command("test", "Test each whole series for changes in variance or kurtosis, and say where they are.") { format, report };
        methodFlags.AddTo(command);
        command.Add(adjusted);
        inputFlags.AddTo(command);
        command.SetAction(parsed =>
        {
            var choice = new TestChoice(methodFlags.Given(parsed));
            var outputFormat = format.Read(parsed);
            if (parsed.GetValue(adjusted) is not null && choice.Method != Method.Ratio)
            {
                throw new UsageException("--adjusted: only --method ratio adjusts a series.");
            }

            // A test makes many arrays as long as the series. Collecting in the background would take fresh memory for most of them.
            GCSettings.LatencyMode = GCLatencyMode.Batch;
            using var input = inputFlags.Open(parsed);
            foreach (string flag in choice.Ignored)
            {
                string warning = $"{flag} has no effect with --method {Spelling.Of(choice.Method)}.";
                parsed.InvocationConfiguration.Error.WriteLine($"sigmawatch: {warning}");
                input.Circumstances.Remark(warning);
            }

            input.CheckOutput(report.Name, parsed.GetValue(report));
            input.CheckOutput(adjusted.Name, parsed.GetValue(adjusted));
            var (all, refused) = TestAll(input, choice, outputFormat, parsed.InvocationConfiguration.Output);
            if (parsed.GetValue(adjusted) is { } adjustedPath)
            {
                AdjustedFile.Write(adjustedPath, all);
            }

            if (parsed.GetValue(report) is { } reportPath)
            {
                Draw(all, refused).Write(reportPath, input.Path, input.Circumstances);
            }

            return refused.Count == 0 ? CommandLine.Done : CommandLine.BadUsage;
        });
        return command.WithExamples(
            "sigmawatch test prices.csv --transform log-return",
            "sigmawatch test plant.csv --value pressure --moment kurtosis --report pressure.html",
            "sigmawatch test returns.csv --method segment --segment-exponent 0.375 --format jsonl",
            "sigmawatch test returns.csv --method ratio --window 50 --threshold 4 --adjusted adjusted.csv");
    }

    /// <summary>Prints each result as it comes. A series that the method refuses is named on stderr and costs no other its result.</summary>
    private static (List<TestedSeries> All, List<(LoadedSeries Series, string Cause)> Refused) TestAll(
        CommandInput input, TestChoice choice, OutputFormat format, TextWriter output)
    {
        var loaded = LoadedSeries.LoadAll(input);
        List<TestedSeries> all = [];
        List<(LoadedSeries, string)> refused = [];
        foreach (var (index, series) in loaded.Index())
        {
            try
            {
                var progress = new SeriesProgress(input.Progress, index, loaded.Count, Excerpt.Of(series.Name));
                all.Add(new TestedSeries(series, choice, choice.Test.Run(series.Values, progress)));
                progress.Report(1);
            }
            catch (ArgumentException refusal)
            {
                input.Progress.Clear();
                input.Say($"{Excerpt.Of(series.Name)}, with {Verdict.Count(series.Values.Length, "value")}, was not tested. {TestChoice.Explain(refusal)}");
                refused.Add((series, TestChoice.Explain(refusal)));
                continue;
            }

            input.Progress.Clear();
            output.WriteLine(format == OutputFormat.Jsonl ? TestJson.ToLine(all[^1]) : (all.Count > 1 ? output.NewLine : "") + TestText.Of(all[^1]));
        }

        if (all.Count > 1 && format == OutputFormat.Text)
        {
            output.WriteLine(output.NewLine + Cautions.Tally(all, choice.Test));
        }

        Cautions.OnDependence(all).ToList().ForEach(input.Say);
        return (all, refused);
    }

    private static TestReport Draw(List<TestedSeries> all, List<(LoadedSeries Series, string Cause)> refused)
    {
        var report = new TestReport();
        void Add(LoadedSeries series, IEnumerable<string> verdict, IEnumerable<ReportSegment> segments)
        {
            DateTime[] times = [.. Enumerable.Range(0, series.Values.Length).Select(series.ShownTimeAt).OfType<DateTime>()];
            report.Add(series.Name, series.Detection.Transform, series.Values.ToArray(), times.Length == series.Values.Length ? times : null, string.Join('\n', verdict), [.. segments]);
        }

        foreach (var tested in all)
        {
            var segments = tested.Result.NotTestedBecause is null ? tested.Result.Segments : [];
            Add(
                tested.Series,
                Verdict.Of(tested).Concat(Cautions.OnDependence([tested]).Select(caution => $"Caution: {caution}")),
                segments.Select(segment => new ReportSegment(segment.Start, segment.Length, segment.StandardDeviation, segment.Kurtosis)));
        }

        refused.ForEach(refusal => Add(refusal.Series, [refusal.Cause], []));
        return report;
    }
}
