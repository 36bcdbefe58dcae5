using System.Text;
using CsCheck;
using MathNet.Numerics.Distributions;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Decoding;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;
using Monitor.Tests;

namespace Monitor.Host.Tests.Monitors;

public sealed class SeriesTableTests
{
    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    private readonly List<AlertEvent> events = [];
    private readonly List<(double Value, double Second)> taken = [];
    private readonly Random random = new(1);

    [Fact]
    public void Past_max_series_new_ones_are_refused_and_known_ones_go_on()
    {
        var table = Table("max_series: 2");

        RejectReason?[] answers = [.. "abcab".Select((name, second) => Observe(table, $"{name}", 1, second))];

        Assert.Equal([null, null, RejectReason.TooManySeries, null, null], answers);
    }

    [Theory]
    [InlineData("transform: log-return", 0, "not_positive")]
    [InlineData("transform: none", double.NaN, "not_finite")]
    public void A_bad_value_starts_no_series(string settings, double value, string reason)
    {
        var table = Table(settings);

        Assert.Equal(reason, Observe(table, "a", value, 0)?.Label());
        Assert.Empty(table.Series);
    }

    [Fact]
    public void A_silent_series_is_forgotten_and_its_incident_expires()
    {
        var table = Table("forget_after: 1h");
        for (int second = 0; second < 8000; second++)
        {
            Observe(table, second < 600 ? "gone" : "alive", Normal.Sample(random, 0, second is >= 500 and < 600 ? 10 : 1), second);
        }

        Assert.Equal(["alive"], table.Series.Select(series => series.Name));
        Assert.Equal((EventStatus.Firing, ResolveReason.Expired), (events[0].Change.Status, events.Last(alert => alert.Series == "gone").Change.Reason));
    }

    [Theory]
    [InlineData(1e10, 1)]
    [InlineData(-1e9, 1)]
    [InlineData(1e7, 500)]
    public void Neither_an_absurd_time_nor_a_gap_in_the_whole_feed_forgets_a_series(double jump, int readingsThatJump)
    {
        var table = Table("forget_after: 1h");
        for (int i = 0; i < 1000; i++)
        {
            Observe(table, $"{i % 50}", random.NextDouble(), i + (i >= 500 && i < 500 + readingsThatJump ? jump : 0));
        }

        Assert.All(table.Series, series => Assert.Equal(20, series.Detector.Status.Count));
    }

    [Theory]
    [InlineData("last", 3, 5)]
    [InlineData("mean", 2, 5)]
    public void An_interval_gives_one_value_and_refuses_what_comes_late(string aggregate, double first, double second)
    {
        var table = Table($"interval: 10s, aggregate: {aggregate}");

        RejectReason?[] answers = [.. new[] { (1, 0), (3, 9), (2, 5), (5, 31), (9, 8), (7, 40) }.Select(tick => Observe(table, "a", tick.Item1, tick.Item2))];

        Assert.Equal([(first, 0), (second, 30)], taken);
        Assert.Equal([null, null, null, null, RejectReason.Late, null], answers);
    }

    [Fact]
    public void An_absurd_time_freezes_no_interval()
    {
        var table = Table("interval: 1s");
        for (int second = 0; second < 20; second++)
        {
            Observe(table, "a", second, second == 5 ? 1e10 : second);
        }

        Assert.Equal([0, 1, 2, 3, 4, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18], taken.Select(value => value.Second));
    }

    [Fact]
    public void Late_and_equal_times_are_counted_and_kept()
    {
        var table = Table("transform: none");

        Array.ForEach([1, 2, 2, 1, 3], second => Observe(table, "a", second, second));

        Assert.Equal(new Tally(Accepted: 5, Late: 1, Equal: 1), table.TakeTally());
    }

    [Fact]
    public void Saving_and_restoring_at_any_index_changes_no_event()
    {
        const string Settings = "interval: 2s, aggregate: mean, forget_after: 20m, false_alarm_every: 1000, max_series: 3";
        (string Name, double Value)[] readings = [.. Enumerable.Range(0, 9000).Select(i => ($"{(i / 3000) + (i % 2)}", Normal.Sample(random, 0, i / 700 % 2 == 0 ? 1 : 5)))];
        List<AlertEvent> Run(int restoreAt)
        {
            var table = Table(Settings);
            events.Clear();
            for (int i = 0; i < readings.Length; i++)
            {
                table = i == restoreAt ? Copy(table, Table(Settings)) : table;
                Observe(table, readings[i].Name, readings[i].Value, i);
            }

            return [.. events];
        }

        var uninterrupted = Run(restoreAt: -1);

        Assert.True(uninterrupted.Count > 10);
        Gen.Int[0, readings.Length].ForAll(100, index => Assert.Equal(uninterrupted, Run(index)));
    }

    private static SeriesTable Copy(SeriesTable table, SeriesTable empty)
    {
        using var saved = new MemoryStream();
        table.Save(new BinaryWriter(saved));
        saved.Position = 0;
        empty.Restore(new BinaryReader(saved));
        empty.RestoreControls(new BinaryReader(saved));
        empty.ApplyRules([]);
        return empty;
    }

    private SeriesTable Table(string settings) =>
        new(MonitorOptions.Read(YamlFile.Parse($"{{ {settings} }}"))) { ValueTaken = (_, value, time) => taken.Add((value, (time!.Value - Start).TotalSeconds)) };

    private RejectReason? Observe(SeriesTable table, string name, double value, double second) =>
        table.Observe(Encoding.UTF8.GetBytes(name), value, Start.AddSeconds(second), events);
}
