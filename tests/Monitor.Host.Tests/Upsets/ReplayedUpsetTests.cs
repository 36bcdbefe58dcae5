using System.Globalization;
using MathNet.Numerics.Distributions;
using Monitor.Tests;

namespace Monitor.Host.Tests.Upsets;

public sealed class ReplayedUpsetTests : IDisposable
{
    private const int SeriesCount = 11;

    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task A_replay_prints_upsets_and_its_last_event_lists_every_member()
    {
        string config = folder.Write("plant.yaml", "monitors: [{ name: plant, topic: t, groups: [{ name: all, series: '*' }] }]");

        var run = await CommandRun.Run("replay", Storm(apart: 3), "--config", config, "--format", "jsonl", "--report", folder.PathOf("report.html"));

        var upsets = run.JsonLines.FindAll(alert => (string?)alert["kind"] == "group");
        Assert.Single(upsets.DistinctBy(alert => (string?)alert["incident"]));
        Assert.Equal(SeriesCount, upsets[^1]["members"]!.AsArray().DistinctBy(member => (string?)member!["series"]).Count());
        Assert.Contains("in 1 upset", run.Error, StringComparison.Ordinal);
        Assert.Contains($">{SeriesCount} series<", File.ReadAllText(folder.PathOf("report.html")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(300, false)]
    public async Task Groups_are_suggested_only_where_series_page_together(int apart, bool isSuggested)
    {
        var run = await CommandRun.Run("replay", Storm(apart));

        Assert.Equal(isSuggested, run.Error.Contains("groups: [{ name: all", StringComparison.Ordinal));
    }

    public void Dispose() => folder.Dispose();

    // The series turn rough one after another, so many minutes apart.
    private string Storm(int apart)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 2200 + (SeriesCount * apart)).Select(minute => $"{Pages.Start.AddMinutes(minute):s}Z," + string.Join(',', Enumerable.Range(0, SeriesCount)
            .Select(i => Normal.Sample(random, 0, minute >= 2000 + (i * apart) ? 8 : 1).ToString("F4", CultureInfo.InvariantCulture))));
        return folder.Write("storm.csv", string.Join('\n', rows.Prepend("time," + string.Join(',', Enumerable.Range(0, SeriesCount).Select(i => $"s{i}")))));
    }
}
