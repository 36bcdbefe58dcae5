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
        report.Write(Path, "a.csv");

        string html = File.ReadAllText(Path);
        Assert.Equal(["step", "empty"], Headings(html));
        Assert.All(
            ["change points in 1 of 2 series", "p &lt; 0.001", "Log returns", "Change at 2026-03-02 03:10:00 UTC", ">4.96<", "too few values for a plot"],
            text => Assert.Contains(text, html, StringComparison.Ordinal));
    }

    [Fact]
    public void A_report_that_cannot_be_written_names_its_path()
    {
        string path = folder.PathOf("missing/report.html");

        Assert.StartsWith($"{path}: the report cannot be written.", Assert.Throws<UsageException>(() => new TestReport().Write(path, "a.csv")).Message, StringComparison.Ordinal);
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
