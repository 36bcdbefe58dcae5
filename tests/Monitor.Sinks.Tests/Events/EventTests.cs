using System.Text.Json.Nodes;
using Monitor.Sinks.Events;
using Monitor.Sinks.Tests.Http;
using Monitor.Tests;

namespace Monitor.Sinks.Tests.Events;

public sealed class EventTests
{
    private static readonly AlertEvent Firing = Incidents.Firing(new DateTimeOffset(2025, 3, 1, 2, 30, 0, TimeSpan.Zero));

    // Ids in users' topics and files are how a later release recognises what was already sent, so they may never change.
    [Fact]
    public void An_event_is_written_as_the_manual_shows_it()
    {
        string example = File.ReadAllText(Repository.PathOf("docs/events.md")).Split("```json")[1].Split("```")[0];

        Assert.Equal(JsonNode.Parse(example)!.ToJsonString(), JsonNode.Parse(EventJson.ToLine(Firing))!.ToJsonString());
    }

    [Fact]
    public void The_events_of_an_incident_share_it_and_differ_in_id()
    {
        AlertEvent[] events = [Firing, Firing.Updated(20), Firing.Resolved(at: null)];

        Assert.Single(events.DistinctBy(alert => alert.Incident));
        Assert.Distinct(events.Select(alert => alert.Id));
        Assert.NotEqual(Firing.Incident, (Firing with { Series = "pump-2" }).Incident);
    }

    [Fact]
    public void An_undefined_figure_is_null()
    {
        var json = JsonNode.Parse(EventJson.ToLine(Firing with { Change = Firing.Change with { Ratio = double.NaN, After = double.PositiveInfinity } }))!;

        Assert.Equal((null, null), (json["ratio"], json["after"]));
    }

    [Fact]
    public void A_name_can_neither_forge_a_line_nor_drive_a_terminal()
    {
        var hostile = Firing with { Series = "a\nb\u001b[2J\"" };

        Assert.All(Enum.GetValues<OutputFormat>(), format => Assert.DoesNotContain(EventText.ToLine(hostile, format), char.IsControl));
        Assert.Equal(hostile.Series, (string?)JsonNode.Parse(EventJson.ToLine(hostile))!["series"]);
    }
}
