using System.Text;
using System.Text.Json.Nodes;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Demo;
using Monitor.Host.Monitors;
using Monitor.Host.Page.Tuning;
using Monitor.Sinks.Events;

namespace Monitor.Host.Tests.Demo;

/// <summary>The demo's own feed under its own monitors, for several rounds of its timetable.</summary>
public sealed class ScenarioTests
{
    private const int Ticks = Scenario.HistoryTicks + (Scenario.TicksPerSecond * 540);

    private static readonly DemoClock Clock = new(new DateTime(2026, 3, 2, 9, 58, 0, DateTimeKind.Utc));
    private static readonly Lazy<(List<AlertEvent> Pages, SeriesTable Plant)> Watched = new(Watch);

    private static List<AlertEvent> Pages => Watched.Value.Pages;

    [Fact]
    public void Every_page_names_what_was_simulated() => Assert.All(Pages, page =>
    {
        var change = Scenario.At(page.Series, TickOf(page));
        Assert.True(change is not null && NameOf(change) == (page.Change.Kind, page.Change.Direction), $"At tick {TickOf(page)}, {page.Summary}");
    });

    [Fact]
    public void Every_fault_pages_once_when_it_first_comes()
    {
        var faults =
            from series in Watched.Value.Plant.Series.Select(series => series.Name).Concat(["NORTH", "SOUTH"])
            from tick in Enumerable.Range(0, Ticks)
            let latest = Scenario.Latest(series, tick)
            where latest is { Change.Shift: 0 } && latest.Value.End == tick
            group (Series: series, latest.Value.Start, latest.Value.End) by series into times
            select times.First();

        Assert.Equal(8 + Scenario.Mills.Length, faults.Count());
        Assert.All(faults, fault => Assert.Single(Pages, page => page.Series == fault.Series && TickOf(page) >= fault.Start && TickOf(page) < fault.End));
    }

    [Fact]
    public void The_mills_are_one_upset()
    {
        var tally = new UpsetTally(Watched.Value.Plant.Monitor.GroupOf);
        Pages.FindAll(page => TickOf(page) < Scenario.HistoryTicks + (60 * Scenario.TicksPerSecond)).ForEach(page => tally.Add(page));
        tally.Finish();

        Assert.Equal(Scenario.Mills.Length, Assert.Single(tally.Upsets).Series);
    }

    [Fact]
    public void The_first_page_comes_within_seconds() => Assert.InRange(TickOf(Pages[0]) - Scenario.HistoryTicks, 0, 4 * Scenario.TicksPerSecond);

    [Theory]
    [InlineData(Scenario.Compressor)]
    [InlineData(Scenario.Crusher)]
    public void A_machine_with_a_habit_counts_as_restless_and_is_paged_for_by_its_memory(string machine)
    {
        Assert.True(Watched.Value.Plant.Find(machine)!.Detector.Status.IsRestless);
        Assert.Equal([DetectorKinds.Memory], Pages.Where(page => page.Series == machine).Select(page => page.Change.Detector).Distinct());
    }

    private static long TickOf(AlertEvent alert) => Clock.TickAt(alert.Change.DetectedTime!.Value);

    private static (ChangeKind, ChangeDirection?)? NameOf(Disturbance change) => change switch
    {
        { HeavyTails: true } => (ChangeKind.Kurtosis, ChangeDirection.Up),
        { Scale: 0 } => (ChangeKind.Flatline, null),
        { Scale: < 1 } => (ChangeKind.Variance, ChangeDirection.Down),
        { Scale: > 1 } => (ChangeKind.Variance, ChangeDirection.Up),
        _ => null,
    };

    private static (List<AlertEvent>, SeriesTable) Watch()
    {
        var tables = DemoRun.Configure("127.0.0.1:9092", new Setting("listen", "127.0.0.1:0")).Routes.Select(route => new SeriesTable(route.Monitor)).ToList();
        var (feed, events) = (new SimulatedFeed(Clock, TimeProvider.System), new List<AlertEvent>());
        for (int tick = 0; tick < Ticks; tick++)
        {
            foreach (var (topic, key, record) in feed.Records(tick))
            {
                bool isPrice = topic == SimulatedFeed.PricesTopic;
                tables[isPrice ? 0 : 1].Observe(Encoding.UTF8.GetBytes(key), (double)JsonNode.Parse(record)![isPrice ? "price" : "value"]!, Clock.TimeOf(tick), events);
            }
        }

        return (events.FindAll(alert => alert.Change.Status == EventStatus.Firing), tables[1]);
    }
}
