using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Commands;
using Monitor.Host.Configuration;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Tuning;
using Monitor.Tests;

namespace Monitor.Host.Tests.Page;

public sealed partial class TuningTests : IDisposable
{
    private const string Config = """
        monitors:
          - name: plant
            topic: sensors
            detectors: [ratio, blockwise, sequential]

        """;

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("pump", "")]
    [InlineData("a: \"b\" #\\ ${HOME} <i> é😀", "")]
    [InlineData("pump", "      - { series: p*, accept_after: 150, labels: { team: '${UNSET:-a, b}' }, page_for: { kinds: [variance] } }\n")]
    public async Task Pasted_overrides_save_the_pages_that_they_promise(string name, string earlier)
    {
        string file = Export((name, Restless), ("steady", _ => 1));
        var before = await Replay(file, Config + (earlier == "" ? "" : $"    overrides:\n{earlier}"));

        string pasted = WebUtility.HtmlDecode(Paste().Match(before.Report).Groups[1].Value);
        var after = await Replay(file, Config + (earlier == "" ? "" : "    overrides:\n") + pasted + earlier);

        int saved = Saves().Matches(pasted).Sum(match => int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));
        Assert.InRange(saved, 1, before.Pages - 1);
        Assert.Equal(before.Pages - saved, after.Pages);
        Assert.Equal(earlier != "", pasted.Contains("${UNSET:-a, b}", StringComparison.Ordinal));
        Assert.DoesNotContain("<i>", before.Report, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_series_that_is_forgotten_in_the_replay_is_forgotten_in_the_trials()
    {
        string file = Export(("pump", hour => hour is >= 2400 and < 3000 ? double.NaN : Restless(hour) * (hour < 2400 ? 1 : 50)), ("steady", _ => 1));
        const string Forgetful = Config + "    forget_after: 10d\n";
        var before = await Replay(file, Forgetful);

        string pasted = WebUtility.HtmlDecode(Paste().Match(before.Report).Groups[1].Value);

        Assert.Equal($"{before.Pages - (await Replay(file, Forgetful + pasted)).Pages}", Saves().Match(pasted).Groups[1].Value);
        Assert.Contains("in 5,400 values", before.Report, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_summary_sets_the_pages_against_the_budget_and_names_the_worst_series()
    {
        var replay = await Replay(Export(("steady", _ => 1), ("pump", Restless)), Config + "    false_alarm_every: 100w\n");

        Assert.Contains($"{replay.Pages} incidents in 12,000 values of 2 series.", replay.Summary, StringComparison.Ordinal);
        Assert.Contains($"{replay.Pages * 7 / 250.0:0.00} pages a week over 250 days, against a budget of 0.020 false ones;", replay.Summary, StringComparison.Ordinal);
        Assert.Contains("most pages: 'pump' ", replay.Summary, StringComparison.Ordinal);
    }

    [Fact]
    public void Incidents_that_overlap_count_once_towards_the_time_in_an_incident()
    {
        var (score, series) = (new SeriesScore("a"), TrackedSeries.Start("a", new SeriesOptions()));
        score.Begin(series, Samples.Start);
        foreach (var (second, status) in new[] { (100, EventStatus.Firing), (150, EventStatus.Firing), (200, EventStatus.Resolved), (300, EventStatus.Resolved), (900, EventStatus.Firing) })
        {
            score.Add(Samples.Rise(0) with { Status = status, DetectedTime = Samples.Start.AddSeconds(second) });
        }

        series.PreviousTime = Samples.Start.AddSeconds(1000).Ticks;
        score.End();

        Assert.Equal((3, 0.3), (score.Pages, score.ShareInIncident));
    }

    [Fact]
    public void The_suggestion_is_the_mildest_that_saves_nearly_most_and_keeps_the_largest_incident()
    {
        var score = new SeriesScore("a");
        Array.ForEach(new int[20], _ => score.Add(Samples.Rise(0)));
        var series = new NoisySeries(score, new DetectionSettings(), [], [Samples.Rise(5000) with { Status = EventStatus.Resolved }]);
        var entry = SeriesOverride.Read(YamlFile.Parse("series: a"), new SeriesOptions());
        Trial Tried(int pages, long at)
        {
            var trial = new Trial(series, new Candidate("", ""), entry);
            Array.ForEach(new int[pages], _ => trial.Add(Samples.Rise(at)));
            return trial;
        }

        Trial[] trials = [Tried(1, 100), Tried(1, 9000), Tried(15, 5000), Tried(6, 5000), Tried(4, 5000)];

        Assert.Same(trials[3], OverrideTrials.Best(trials));
    }

    [Theory]
    [InlineData("min_sd")]
    [InlineData("lasting")]
    public async Task A_floor_and_a_wait_are_tried_and_save_the_pages_of_short_mild_bursts(string key)
    {
        var replay = await Replay(Export(TimeSpan.FromMinutes(1), ("pump", Bursts)), Config);

        Assert.Matches($"page_for: {{ {key}: [0-9.]+ }}</code>[^\n]*saves [1-9](?![^\n]*misses)", replay.Report);
    }

    [Fact]
    public async Task A_wait_of_days_is_not_suggested()
    {
        string report = (await Replay(Export(("pump", Bursts)), Config)).Report;

        Assert.Contains("min_sd:", report, StringComparison.Ordinal);
        Assert.DoesNotContain("lasting:", report, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_suggestion_leaves_a_stuck_sensor_paging()
    {
        string file = Export(("pump", hour => hour > 600 && hour % 700 < 200 ? 0 : 1));
        var before = await Replay(file, Config);

        var after = await Replay(file, Config + WebUtility.HtmlDecode(Paste().Match(before.Report).Groups[1].Value));

        Assert.All([before, after], replay => Assert.Contains(">Flatline<", replay.Report, StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_name_with_a_wildcard_gets_no_override()
    {
        string report = (await Replay(Export(("pump?", Restless), ("pump1", _ => 1)), Config)).Report;

        Assert.DoesNotMatch(Paste(), report);
        Assert.Contains("no pattern matches this name alone", report, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("p*", "pump", true)]
    [InlineData("'*'", "'*'", true)]
    [InlineData("[pump-?, fan*]", "[pump-1, fan-?, fan-*-a]", true)]
    [InlineData("pump", "p*", false)]
    [InlineData("pump-?", "pump-*", false)]
    [InlineData("pump-?*", "pump-*", false)]
    [InlineData("pump", "[pump, fan]", false)]
    public async Task Check_config_warns_of_an_override_that_can_never_match(string first, string second, bool warns)
    {
        string config = $"kafka: {{ bootstrap_servers: 'localhost:9092' }}\n{Config}    overrides:\n      - series: {first}\n      - series: {second}\n";

        var run = await CommandRun.Run("check-config", folder.Write("plant.yaml", config));

        Assert.True(run.Status == 0, run.Error);
        Assert.Equal(warns, run.Error.Contains("overrides[1], for", StringComparison.Ordinal));
    }

    [Fact]
    public void Page_counts_stay_bounded_and_lose_no_page()
    {
        var counts = new PageCounts();
        for (long i = 0; i < 100_000; i++)
        {
            counts.Add(i * 1000);
        }

        Assert.InRange(counts.Bins.Count(), 1000, 20_000);
        Assert.InRange(counts.Bins.Where(bin => bin.At < 25_000_000).Sum(bin => bin.Count), 24_990, 25_010);
    }

    [Theory]
    [InlineData("--from 2026-03-03 --to 2026-03-04", 0, "in 24 values")]
    [InlineData("--to 2026-03-03", 0, "in 21 values")]
    [InlineData("--to 2026-03-03 --timezone Europe/Berlin", 0, "in 20 values")]
    [InlineData("--to 2026-03-03T00:00Z --timezone Europe/Berlin", 0, "in 21 values")]
    [InlineData("--to 2026-03-03T00:00:00-05:00", 0, "in 26 values")]
    [InlineData("--from 2030-01-01", 2, "none of its values has a time between")]
    [InlineData("--from 2026-03-03 --to 2026-03-03", 2, "--to: it must be after --from")]
    [InlineData("--from yesterday", 2, "--from: expected a time")]
    public async Task From_and_to_choose_a_part_of_the_file(string flags, int status, string said)
    {
        using var error = new StringWriter();

        Assert.Equal(status, await CommandLine.RunAsync(["replay", Export(("a", _ => 1)), .. flags.Split(' ')], TextWriter.Null, error));
        Assert.Contains(said, error.ToString(), StringComparison.Ordinal);
    }

    public void Dispose() => folder.Dispose();

    // A mild swing that comes and goes, and one real fault.
    private static double Restless(int hour) => hour is >= 5000 and < 5200 ? 20 : hour / 400 % 2 == 1 ? 1.7 : 1;

    private static double Bursts(int step) => step is >= 5000 and < 5600 ? 20 : step > 600 && step % 700 < 60 ? 3 : 1;

    [GeneratedRegex("<pre class=\"paste\"><code>(.*?)</code>", RegexOptions.Singleline)]
    private static partial Regex Paste();

    [GeneratedRegex("# Saves ([0-9]+)")]
    private static partial Regex Saves();

    private string Export(params (string Name, Func<int, double> Deviation)[] series) => Export(TimeSpan.FromHours(1), series);

    private string Export(TimeSpan step, params (string Name, Func<int, double> Deviation)[] series)
    {
        var normal = new Normal(0, 1, new Random(3));
        var rows = Enumerable.Range(0, 6000).SelectMany(hour => series.Where(one => !double.IsNaN(one.Deviation(hour))).Select(one => FormattableString.Invariant(
            $"{Samples.Start + (hour * step):s}Z,\"{one.Name.Replace("\"", "\"\"", StringComparison.Ordinal)}\",{normal.Sample() * one.Deviation(hour):F4}\n")));
        return folder.Write("export.csv", "time,series,value\n" + string.Concat(rows));
    }

    private async Task<(int Pages, string Summary, string Report)> Replay(string file, string config)
    {
        using StringWriter output = new(), error = new();
        int status = await CommandLine.RunAsync(["replay", file, "--config", folder.Write("plant.yaml", config), "--format", "jsonl", "--report", folder.PathOf("r.html")], output, error);
        Assert.True(status == 0, $"{error}\n{config}");
        return (
            output.ToString().AsSpan().Count("\"status\":\"firing\""),
            error.ToString(),
            await File.ReadAllTextAsync(folder.PathOf("r.html"), TestContext.Current.CancellationToken));
    }
}
