using System.Globalization;
using MathNet.Numerics.Distributions;
using Monitor.Tests;
using static Monitor.Host.Tests.CommandRun;

namespace Monitor.Host.Tests.Commands;

public sealed class LearnCommandTests : IDisposable
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly ScratchFolder folder = new();

    private string Snapshot => folder.PathOf("m.snapshot");

    [Fact]
    public async Task It_says_what_it_has_learnt_from_one_file_for_each_series()
    {
        var learnt = await Run("learn", Export("pump", 0, 3000, loudFrom: 2900), Export("fan", 0, 3000), Export("new", 2950, 3000), "--forget-after", "10d", "--output", Snapshot);

        Assert.Equal(
            $"""
            Learnt 3 series from 6,050 values, from 2025-01-01 to 2025-05-05 23:00:00 UTC.
            Still young, with too little history to know their habits: 'new'.
            In an incident at the end, which pages once the daemon meets them: 'pump'.
            Saved to {Snapshot}. A monitor starts from it with the setting 'snapshot: {Snapshot}'.

            """,
            learnt.Output);
    }

    [Fact]
    public async Task Files_that_overlap_and_a_later_run_that_goes_on_teach_what_one_file_does()
    {
        async Task<string> Later() => (await Run("replay", Export("pump", 2500, 4000, loudFrom: 3500), "--snapshot", Snapshot, "--format", "jsonl")).Output;
        await Run("learn", Export("pump", 0, 3000), "--output", Snapshot);
        string expected = await Later();

        var overlapping = await Run("learn", Export("pump", 0, 1000), Export("pump", 900, 2000), Export("fan", 0, 10), "--output", Snapshot);
        var goingOn = await Run("learn", Export("pump", 2000, 3000), "--snapshot", Snapshot, "--output", Snapshot, "--format", "jsonl");

        Assert.Contains("skipped 100 readings", overlapping.Error);
        Assert.Equal((2, 3010), ((int)goingOn.Json["series"]!, (int)goingOn.Json["values"]!));
        Assert.Contains("firing", expected);
        Assert.Equal(expected, await Later());
    }

    [Fact]
    public async Task A_configuration_may_name_the_snapshot_before_it_is_there()
    {
        string config = folder.Write("m.yaml", $"monitors: [{{ name: m, topic: t, snapshot: '{Snapshot}' }}]"), export = Export("pump", 0, 100);

        var missing = await Run("check-config", config);
        CommandRun[] fine = [await Run("inspect", export, "--config", config), await Run("learn", export, "--config", config, "--output", Snapshot)];
        var again = await Run("learn", export, "--config", config, "--output", Snapshot);

        Assert.Equal((2, true), (missing.Status, missing.Error.Contains("there is no file")));
        Assert.Equal([0, 0, 0], fine.Append(again).Select(run => run.Status));
        Assert.Contains("Its snapshot holds 1 series", (await Run("check-config", config)).Output);
    }

    [Fact]
    public async Task It_replaces_no_file_but_a_snapshot()
    {
        string first = Export("pump", 0, 100), second = Export("pump", 100, 200), other = folder.Write("state.db", "SQLite format 3");

        foreach (string output in new[] { first, second, other, folder.Root })
        {
            Assert.Equal(2, (await Run("learn", first, second, "--output", output)).Status);
        }

        Assert.Equal("SQLite format 3", await File.ReadAllTextAsync(other, TestContext.Current.CancellationToken));
    }

    [Fact]
    public async Task A_replay_says_what_it_has_met_and_reports_only_its_own_readings()
    {
        await Run("learn", Export("pump", 0, 3000, loudFrom: 2900), "--output", Snapshot);

        var met = await Run("replay", Export("pump", 2950, 4000), "--snapshot", Snapshot, "--report", folder.PathOf("report.html"));
        var strangers = await Run("replay", Export("plant.pump", 3000, 3100), "--snapshot", Snapshot);
        var covered = await Run("replay", Export("pump", 0, 3000), "--snapshot", Snapshot);

        Assert.Contains("met 1 of the snapshot's 1 series, and skipped 50 readings", met.Error);
        Assert.Contains("ends with 1 series in an incident", met.Error);
        Assert.Contains("in 1,000 values", await File.ReadAllTextAsync(folder.PathOf("report.html"), TestContext.Current.CancellationToken));
        Assert.Contains("the snapshot has names such as 'pump', and the input has names such as 'plant.pump'", strangers.Error);
        Assert.Equal((0, true), (covered.Status, covered.Error.Contains("already holds all")));
    }

    public void Dispose() => folder.Dispose();

    // Hourly values, which are the same in every file that holds their hour.
    private string Export(string series, int from, int to, int loudFrom = int.MaxValue)
    {
        var random = new Random(series.Length);
        var rows = Enumerable.Range(0, to).Select(hour => string.Create(
            CultureInfo.InvariantCulture, $"{Start.AddHours(hour):s}Z,{series},{Normal.Sample(random, 0, hour < loudFrom ? 1 : 20):F4}\n")).ToList();
        return folder.Write($"{series}-{from}-{to}.csv", "time,series,value\n" + string.Concat(rows.Skip(from)));
    }
}
