using Monitor.Tests;
using static Monitor.Host.Tests.CommandRun;

namespace Monitor.Host.Tests.Daemon;

public sealed class StateLossTests : IDisposable
{
    private const string Two = "{ series: pump-*, season: 1d }", Other = "{ series: '*-1', transform: diff }";

    private readonly ScratchFolder folder = new();

    [Theory]
    [InlineData("interval: 1m", "interval: 1m, false_alarm_every: 1y, profile: returns, page_for: { min_ratio: 3 }", "")]
    [InlineData("exclude: test-*", "overrides: [{ series: pump-*, severity: critical }]", "")]
    [InlineData("interval: 1m", "interval: 5m", "*: interval=1m changes to interval=5m")]
    [InlineData("", "repartition_topic: r", "*: repartition_topic=none changes to repartition_topic=r")]
    [InlineData("", "fields: { value: reading }", "*: value=")]
    [InlineData("", "overrides: [{ series: [pump-*, fan], transform: diff }]", "pump-*: transform=None changes to transform=Diff|fan: transform")]
    [InlineData($"overrides: [{Two}, {Other}]", $"overrides: [{Other}, {Two}]", "pump-*-1: transform=None and season=")]
    [InlineData("", "exclude: fan-?", "fan-?: include or exclude")]
    [InlineData("", "include: pump-*", "*: include or exclude")]
    public async Task It_lists_the_series_whose_state_a_change_of_their_monitor_discards(string old, string next, string expected) =>
        await Expect($"monitors: [{{ name: m, topic: t, {old} }}]", $"monitors: [{{ name: m, topic: t, {next} }}]", expected);

    [Theory]
    [InlineData("monitors: [{ name: m, topic: t* }]\nstate: { store: kafka }", "")]
    [InlineData("monitors: [{ name: m, topic: u }]\nstate: { store: kafka }", "*: the topic t is no longer read")]
    [InlineData("monitors: [{ name: n, topic: t }]\nstate: { store: kafka }", "*: no monitor has this name")]
    [InlineData("monitors: [{ name: m, topic: t }]", "*: the store changes")]
    [InlineData("monitors: [{ name: m, topic: t }]\nstate: { store: kafka }\nkafka: { group_id: other }", "*: the state topic keeps it for the group sigmawatch")]
    public async Task So_it_does_for_a_change_of_where_they_are_kept(string next, string expected) =>
        await Expect("monitors: [{ name: m, topic: t }]\nstate: { store: kafka }", next, expected);

    public void Dispose() => folder.Dispose();

    private async Task Expect(string old, string next, string expected)
    {
        var run = await Run("check-config", folder.Write("new.yaml", next), "--against", folder.Write("old.yaml", old), "--format", "jsonl");

        string[] starts = expected.Split('|', StringSplitOptions.RemoveEmptyEntries);
        string[] losses = [.. run.Json["discards"]!.AsArray().Select(loss => $"{loss!["series"]}: {loss["cause"]}")];
        Assert.Equal(starts, losses.Select((loss, i) => i < starts.Length && loss.StartsWith(starts[i], StringComparison.Ordinal) ? starts[i] : loss));
        Assert.Equal(starts.Length > 0 ? 1 : 0, run.Status);
    }
}
