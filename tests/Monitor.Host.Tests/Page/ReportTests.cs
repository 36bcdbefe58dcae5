using System.Net;
using System.Text.RegularExpressions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Commands;
using Monitor.Host.Configuration;
using Monitor.Host.Page.Reports;
using Monitor.Tests;

namespace Monitor.Host.Tests.Page;

public sealed partial class ReportTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    private string Path => folder.PathOf("report.html");

    [Fact]
    public async Task The_series_that_page_are_drawn_first_and_from_their_start()
    {
        string quiet = string.Concat(Enumerable.Range(0, 100).Select(i => Rows($"quiet-{i}", Samples.Step(20, 0))));

        string html = await Replay(quiet + Rows(Samples.HtmlName, Samples.Step(5000, 301)), "--transform", "diff");

        Assert.Equal(ReportFile.MostDrawn, Headings(html).Count);
        Assert.Equal(Samples.HtmlName, Headings(html)[0]);
        Assert.All(
            ["40 of 101 series are drawn", "in 5,300 values", "Variance rose", "value 0 to value 5,299", "<h1>plant.csv", "href=\"#series-40\""],
            text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.DoesNotMatch("<(img|script|iframe)|https?://", html);
    }

    [Fact]
    public async Task A_long_replay_gives_a_small_file()
    {
        string html = await Replay(Rows("long", Samples.Step(300_000, 0)));

        Assert.Contains("in 300,000 values", html, StringComparison.Ordinal);
        Assert.InRange(html.Length, 20_000, 150_000);
    }

    [Fact]
    public void Close_ups_keep_every_value_around_the_largest_incidents()
    {
        var closeUps = new CloseUps();
        double[] ratios = [2, 50, 3, 0.01, 4, 30, 2, 2, 9, 2];
        for (int i = 0; i < ratios.Length; i++)
        {
            var alarm = Samples.Rise(1000 * (i + 1)) with { Ratio = 1.5 };
            closeUps.Add(alarm, () => Samples.History(new double[1010], firstIndex: 1000 * i));
            Array.ForEach(new double[1000], value => closeUps.Add(value, null));
            closeUps.Add(alarm with { Status = EventStatus.Resolved, Ratio = ratios[i], Length = i is 3 or 4 ? 300 : 10 }, () => null);
        }

        Assert.Equal([50, 0.01, 4, 30], closeUps.Largest.Select(closeUp => closeUp.Change.Ratio));
        Assert.Equal((1800, 2109), closeUps.Largest.Select(closeUp => (closeUp.Trace.FirstIndex, closeUp.Trace.EndIndex)).First());
    }

    [Fact]
    public void A_test_report_has_the_verdict_and_segments_with_changed_series_first()
    {
        var (report, history) = (new TestReport(), Samples.History(Samples.Step(600, 400)));
        report.Add("empty", Transform.None, [], null, "Too few values.", []);
        report.Add("step", Transform.LogReturn, history.Values, history.Times, "It changed: p < 0.001.", [new(0, 600, 1.02, 3), new(600, 400, 4.96, null)]);
        report.Write(Path, "a.csv", new Circumstances([], null));

        string html = File.ReadAllText(Path);
        Assert.Equal(["step", "empty"], Headings(html));
        Assert.All(
            ["change points in 1 of 1 series. 1 series could not be tested", "p &lt; 0.001", "Log returns", "Change at 2026-03-02 03:10:00 UTC", ">4.96<", "too few values for a plot"],
            text => Assert.Contains(text, html, StringComparison.Ordinal));
    }

    [Fact]
    public void A_report_that_cannot_be_written_names_its_path()
    {
        string path = folder.PathOf("missing/report.html");

        Assert.StartsWith($"{path}: the report cannot be written.", Assert.Throws<UsageException>(() => new TestReport().Write(path, "a.csv", new Circumstances([], null))).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("plant.yaml")]
    [InlineData("link.html")]
    [InlineData("here/plant.csv")]
    public async Task No_output_replaces_an_input_under_any_name(string output)
    {
        string data = folder.Write("plant.csv", "1\n2\n3\n"), config = folder.Write("plant.yaml", "monitors: [{ name: a, topic: a }]");
        File.CreateSymbolicLink(folder.PathOf("link.html"), config);
        Directory.CreateSymbolicLink(folder.PathOf("here"), folder.Root);

        foreach (string command in new[] { "replay", "test" })
        {
            var run = await CommandRun.Run(command, data, "--config", config, "--report", folder.PathOf(output));
            Assert.Equal((2, true), (run.Status, run.Error.Contains("being read", StringComparison.Ordinal)));
        }

        Assert.Contains("another output", (await CommandRun.Run("test", data, "--method", "ratio", "--report", Path, "--adjusted", Path)).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("replay", "still warming up after 3 values", "No incident")]
    [InlineData("test", "Not tested", "No change point")]
    public async Task A_report_says_what_was_not_judged_what_was_skipped_and_under_which_settings(string command, string finding, string falseComfort)
    {
        string config = folder.Write("plant.yaml", "monitors: [{ name: a, topic: a, accept_after: 150, runbook: 'https://me:s3cret@wiki' }]");

        await CommandRun.Run(command, folder.Write("plant.csv", "value\n1\n2\n-9999\n4\n"), "--config", config, "--missing-values", "-9999", "--report", Path);

        string html = await File.ReadAllTextAsync(Path, TestContext.Current.CancellationToken);
        Assert.All([finding, "skipped 1 ", "--missing-values -9999", "accept_after: 150"], text => Assert.Contains(text, html, StringComparison.Ordinal));
        Assert.All([falseComfort, "s3cret"], text => Assert.DoesNotContain(text, html, StringComparison.Ordinal));
    }

    [Fact]
    public async Task The_timeline_leaves_out_a_shared_prefix_and_an_incident_has_the_place_of_its_page()
    {
        const string Prefix = "site/north/line-4/";

        string html = await Replay(Rows(Prefix + "pump-a", Samples.Step(1000, 200)) + Rows(Prefix + "pump-b", Samples.Step(1200, 0)));

        Assert.Contains(">…b</span>", html, StringComparison.Ordinal);
        Assert.Matches("value 1,0[0-9]{2}<small>after ", html);
    }

    [Fact]
    public void The_band_of_a_long_segment_has_the_figure_of_the_table()
    {
        var report = new TestReport();
        report.Add("step", Transform.None, Samples.Step(9001, 999), null, "", [new(0, 9001, 1.23, 3), new(9001, 999, 4.56, 3)]);
        report.Write(Path, "a.csv", new Circumstances([], null));

        Assert.All(["<title>σ 1.23<", "<title>σ 4.56<"], text => Assert.Contains(text, WebUtility.HtmlDecode(File.ReadAllText(Path)), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("Asia/Tokyo")]
    [InlineData("America/Chicago")]
    public async Task Daily_data_keeps_its_days_in_any_zone(string zone)
    {
        var rows = Samples.Step(200, 100).Select((value, day) => FormattableString.Invariant($"{Samples.Start.AddDays(day):yyyy-MM-dd},{value:F4}\n"));

        var run = await CommandRun.Run("test", folder.Write("daily.csv", "date,value\n" + string.Concat(rows)), "--timezone", zone, "--report", Path);

        string html = await File.ReadAllTextAsync(Path, TestContext.Current.CancellationToken);
        Assert.All([run.Output, html], text => Assert.Equal((true, false), (text.Contains("2026-03-02", StringComparison.Ordinal), text.Contains(":00 UTC", StringComparison.Ordinal))));
    }

    public void Dispose() => folder.Dispose();

    private static string Rows(string series, double[] values) =>
        string.Concat(values.Select(value => FormattableString.Invariant($"\"{series.Replace("\"", "\"\"", StringComparison.Ordinal)}\",{value:F4}\n")));

    private static List<string> Headings(string html) => [.. Heading().Matches(html).Select(match => WebUtility.HtmlDecode(match.Groups[1].Value))];

    private async Task<string> Replay(string rows, params string[] flags)
    {
        Assert.Equal(0, await CommandLine.RunAsync(["replay", folder.Write("plant.csv", "series,value\n" + rows), "--report", Path, .. flags], TextWriter.Null, TextWriter.Null));
        return await File.ReadAllTextAsync(Path, TestContext.Current.CancellationToken);
    }

    [GeneratedRegex("<h2 class=\"name\">(.*?)</h2>")]
    private static partial Regex Heading();
}
