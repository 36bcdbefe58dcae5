using System.Text.Json;
using Monitor.Host.Commands.Test;
using Monitor.Sinks.Events;
using Monitor.Tests;
using static Monitor.Host.Tests.Commands.Test.TestRun;

namespace Monitor.Host.Tests.Commands.Test;

public class TestCommandTests
{
    private static readonly double[] Jump = Noise((300, 1), (200, 5));
    private static readonly string Jumping = Csv(("flow", Jump));

    public static TheoryData<string> Methods => [.. Enum.GetValues<Method>().Select(Spelling.Of)];

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task Every_method_gives_the_same_fields_and_dates_the_change(string method)
    {
        var json = (await OnAsync(Jumping, "--method", method, "--format", "jsonl", "--permutations", "199")).Json;

        Assert.Equal(("flow", 500, method, true), ((string?)json["series"], (int)json["n"]!, (string?)json["method"], (bool)json["reject"]!));
        Assert.Equal(method is "ratio" or "bai-perron", json["p_value"] is null);
        Assert.NotNull(json["statistic"]);
        var (at, index) = json["change_points"].Deserialize<int[]>()!.Index().MinBy(change => Math.Abs(change.Item - 300));
        Assert.InRange(index, 290, 315);
        Assert.Equal(Spelling.Time(new DateTime(2024, 1, 1).AddDays(index)), (string?)json["change_times"]![at]);
        Assert.Equal(500, json["segments"]!.AsArray().Sum(segment => (int)segment!["length"]!));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public async Task A_constant_or_short_series_is_said_to_be_so(string method)
    {
        var run = await OnAsync(Csv(("stuck", Enumerable.Repeat(1.1, 200)), ("new", [1, 2])), "--method", method);

        Assert.Equal(0, run.Status);
        Assert.Contains("stuck: 200 values\n  Not tested: the series is constant.", run.Output);
        Assert.Contains("and the series has 2.", run.Output);
    }

    [Fact]
    public async Task Text_gives_a_verdict_and_a_table()
    {
        var run = await OnAsync(Csv(("flow", Enumerable.Range(0, 60).Select(i => (i < 40 ? 1.0 : 3) * (i % 2 == 0 ? 1 : -1)))), "--method", "max");

        Assert.StartsWith(
            """
            flow: 60 values
              The variance changed at 2024-02-10 (index 40): the standard deviation went from 1.01 to 3.08.
              Method max: statistic 8, p =
            """,
            run.Output);
        Assert.Contains(
            """
                    from          to  index  values  standard deviation  kurtosis
              2024-01-01  2024-02-09      0      40                1.01      1.00
              2024-02-10  2024-02-29     40      20                3.08      1.00
            """,
            run.Output);
    }

    [Fact]
    public async Task A_changed_segment_that_lasts_to_the_end_has_no_time_there()
    {
        var json = (await OnAsync(Csv(("s", [.. Noise((300, 1)), .. Enumerable.Repeat(9.0, 40)])), "--method", "segment", "--format", "jsonl")).Json;

        Assert.Equal("[300,340]", json["change_points"]!.ToJsonString());
        Assert.Equal("""["2024-10-27T00:00:00Z",null]""", json["change_times"]!.ToJsonString());
        Assert.Equal(40, (int)json["changed_segment"]!["length"]!);
    }

    [Fact]
    public async Task Many_series_end_with_a_tally_beside_chance()
    {
        var run = await OnAsync(Csv([("changed", Jump), .. Enumerable.Range(0, 19).Select(i => ($"calm{i}", Jump.Take(100)))]), "--permutations", "99");

        Assert.EndsWith("Changes were found in 1 of 20 tested series. At level 0.05, chance alone gives about 1.\n", run.Output);
    }

    [Fact]
    public async Task Dependence_draws_a_warning_that_its_own_advice_ends()
    {
        double level = 0;
        string csv = Csv(("tank", [.. Noise((900, 1)).Select(shock => level = (0.8 * level) + shock)]));

        var warned = await OnAsync(csv, "--format", "jsonl");
        var advised = await OnAsync(csv, "--permutation-block", "30");

        Assert.Equal("autocorrelation", (string?)warned.Json["dependence"]);
        Assert.Matches("the values of 'tank' are autocorrelated.*--permutation-block 30 ", warned.Error);
        Assert.Equal("", advised.Error);
    }

    [Fact]
    public async Task A_flag_of_another_method_is_pointed_out()
    {
        var run = await OnAsync(Jumping, "--window", "20");

        Assert.Equal((0, "sigmawatch: --window has no effect with --method fourier.\n"), (run.Status, run.Error));
    }

    [Fact]
    public async Task A_refused_series_costs_no_other_its_result()
    {
        var run = await OnAsync(Csv(("short", Jump[..100]), ("long", Jump)), "--edges", "300", "--format", "jsonl");

        Assert.Equal((2, "long"), (run.Status, (string?)run.Json["series"]));
        Assert.Contains("'short', with 100 values, was not tested. --edges: ", run.Error);
    }

    [Fact]
    public async Task The_adjusted_series_reads_back_without_the_change()
    {
        using var folder = new ScratchFolder();
        await OnAsync(Csv(("\"=a,\"\"b\"", Jump)), "--method", "ratio", "--adjusted", folder.PathOf("adjusted.csv"));

        var again = (await OnFileAsync(folder.PathOf("adjusted.csv"), "--method", "ratio", "--format", "jsonl")).Json;

        Assert.Equal(("'=a,\"b", 500, false), ((string?)again["series"], (int)again["n"]!, (bool)again["reject"]!));
        Assert.Equal("2024-01-01T00:00:00Z", (string?)again["segments"]![0]!["first_time"]);
    }

    [Theory]
    [InlineData("ratio", "--adjusted", "data.csv", "that is the file being read")]
    [InlineData("ratio", "--report", "data.csv", "that is the file being read")]
    [InlineData("ratio", "--adjusted", "absent/out.csv", "cannot be written")]
    [InlineData("fourier", "--adjusted", "out.csv", "only --method ratio")]
    public async Task An_output_that_cannot_be_made_is_refused(string method, string flag, string name, string cause)
    {
        using var folder = new ScratchFolder();
        var run = await OnFileAsync(folder.Write("data.csv", Jumping), "--method", method, flag, folder.PathOf(name));

        Assert.Equal(2, run.Status);
        Assert.Contains(cause, run.Error);
        Assert.Equal(Jumping, File.ReadAllText(folder.PathOf("data.csv")));
    }

    [Fact]
    public async Task A_dash_is_not_taken_for_an_output_files_name() =>
        Assert.StartsWith("sigmawatch: --adjusted: give a file's name.", (await OnAsync(Jumping, "--method", "ratio", "--adjusted", "-")).Error);

    [Fact]
    public async Task The_report_has_the_verdict_of_every_series()
    {
        using var folder = new ScratchFolder();
        var run = await OnAsync(Csv(("<b>flow", Jump), ("once", [1])), "--transform", "diff", "--method", "ratio", "--report", folder.PathOf("report.html"));
        string page = File.ReadAllText(folder.PathOf("report.html"));

        Assert.Equal(0, run.Status);
        Assert.All(["&lt;b&gt;flow", "The variance changed", "Not tested", "<svg"], text => Assert.Contains(text, page));
    }
}
