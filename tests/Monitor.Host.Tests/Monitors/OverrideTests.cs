using System.Text;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;

namespace Monitor.Host.Tests.Monitors;

public sealed class OverrideTests
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    [Fact]
    public void An_override_sets_or_clears_anything_and_inherits_the_rest()
    {
        var monitor = Read("""
            season: 1d, interval: 1m, aggregate: mean, blockwise: { blocks: 40 }, runbook: "http://wiki/plant", labels: { site: north, team: ops },
            overrides: [
              { series: a, season: none, interval: 5m, profile: returns, blockwise: { history: 200, blocks: 4 }, severity: critical, labels: { team: pumps } },
              { series: b, interval: none }]
            """);

        var (a, alerting) = (monitor.For("a"), monitor.AlertingFor("a"));
        Assert.Equal((null, Profile.Returns, 200), (a.Detection.Season, a.Detection.Profile, a.Detection.Blockwise.History));
        Assert.Equal((new IntervalOptions(TimeSpan.FromMinutes(5), Aggregate.Mean), null), (a.Interval, monitor.For("b").Interval));
        Assert.Equal(("critical", "http://wiki/plant", "north", "pumps"), (alerting.Severity, alerting.Runbook?.AbsoluteUri, alerting.Labels["site"], alerting.Labels["team"]));
        Assert.Equal(("warning", "ops"), (monitor.AlertingFor("c").Severity, monitor.AlertingFor("c").Labels["team"]));
    }

    [Fact]
    public void A_reading_is_judged_by_the_settings_of_its_own_series()
    {
        var table = new SeriesTable(Read("overrides: [{ series: a, transform: log-return }, { series: b, interval: 1s }]"));

        Assert.Equal([RejectReason.NotPositive, RejectReason.BadTime, null], "abc".Select(name => table.Observe([(byte)name], -1, null, [])));
    }

    [Fact]
    public void Overrides_that_alter_no_saved_series_leave_the_state_key_alone() =>
        Assert.Equal(Read("season: 24").StateKey, Read("season: 24, overrides: [{ series: a, false_alarm_every: 1y, profile: returns, season: 24 }]").StateKey);

    [Theory]
    [InlineData("", "overrides: [{ series: b, season: 20 }]", "ac")]
    [InlineData("overrides: [{ series: b, season: 20 }]", "", "ac")]
    [InlineData("overrides: [{ series: b, interval: 2s }]", "overrides: [{ series: b, interval: 3s }]", "ac")]
    [InlineData("overrides: [{ series: b, transform: diff }]", "overrides: [{ series: [a, b], transform: diff, accept_after: 99 }]", "bc")]
    [InlineData("overrides: [{ series: a, severity: low }, { series: '*', season: 9 }]", "overrides: [{ series: '*', season: 9 }]", "bc")]
    [InlineData("timezone: Asia/Tokyo, overrides: [{ series: a, season: 1m }]", "overrides: [{ series: a, season: 1m }]", "bc")]
    [InlineData("interval: 2s, aggregate: mean, overrides: [{ series: a, interval: none }]", "interval: 2s, aggregate: mean", "bc")]
    [InlineData("overrides: [{ series: b, season: 20 }]", "overrides: [{ series: b, season: 20, profile: returns }]", "abc")]
    public void Only_a_series_whose_own_state_key_has_changed_starts_afresh(string before, string after, string continued)
    {
        var (old, present, random) = (new SeriesTable(Read(before)), new SeriesTable(Read(after)), new Random(1));
        for (int i = 0; i < 1500; i++)
        {
            old.Observe(Encoding.UTF8.GetBytes($"{"abc"[i % 3]}"), random.NextDouble(), Start.AddSeconds(i / 3), []);
        }

        using var saved = new MemoryStream();
        old.Save(new BinaryWriter(saved));
        saved.Position = 0;
        present.Restore(new BinaryReader(saved), Assert.IsType<SavedOverrides>(SavedOverrides.In(old.Monitor.StateKey, present.Monitor.StateKey)));

        Assert.Equal(continued, string.Concat(present.Series.Select(series => series.Name)));
        Assert.All(present.Series, series => Assert.Equal(old.Find(series.Name)!.Detector.Status.Count, series.Detector.Status.Count));
        Assert.All(present.Series, series => Assert.Same(present.Monitor.For(series.Name), series.Options));
    }

    [Theory]
    [InlineData("transform=None", "transform=Diff")]
    [InlineData("\"key\":\"season\"", "\"key\":\"of_a_later_release\"")]
    [InlineData("\"value\":\"20\"", "\"value\":\"21\"")]
    public void No_series_goes_on_under_a_key_that_differs_in_more_or_cannot_be_rebuilt(string part, string other)
    {
        string key = Read("overrides: [{ series: b, season: 20 }]").StateKey;

        Assert.Null(SavedOverrides.In(key.Replace(part, other, StringComparison.Ordinal), key));
    }

    private static MonitorOptions Read(string settings) => MonitorOptions.Read(YamlFile.Parse($"{{ name: plant, {settings} }}"));
}
