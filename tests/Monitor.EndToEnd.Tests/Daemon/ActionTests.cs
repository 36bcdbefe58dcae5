using System.Net;
using System.Text.Json.Nodes;
using Confluent.Kafka;
using Monitor.EndToEnd.Tests.Harness;
using Monitor.Host.Kafka;

namespace Monitor.EndToEnd.Tests.Daemon;

public sealed class ActionTests
{
    private const string Route = "/api/v1/actions";

    [Theory]
    [InlineData("sqlite")]
    [InlineData("kafka")]
    public async Task An_action_that_was_answered_survives_a_kill_at_its_offset_with_its_event_once(string store)
    {
        using var site = await Deployment.Create();
        site.Configure(store: store, checkpointEvery: "1h");

        // One instance needs no rights on the actions topic.
        site.Cluster.Embedded?.Forbid($"{site.StateTopic}-actions");
        var readings = Feed.Spread("pump", seed: 1, (2000, 1), (1000, 3), (200, 12));
        site.Send(readings[..2300]);
        var first = site.Start();
        await first.WaitForReadings(2300);
        await first.WaitUntilReady();

        Assert.Equal("Accepted 1 series.", await first.Ctl("accept", "pu*", "--comment", "new\nseal"));
        first.Process.Kill();
        site.Send(readings[2300..]);
        var second = site.Start();
        await second.WaitForReadings(900);

        Assert.Equal(["pump firing variance", "pump resolved variance accepted", "pump firing variance"], site.Events().InShort());
        Assert.Contains(@"accept 'pu*' of monitor plant (""new\u000aseal"") holds for 1 series", await second.Process.WaitForLog("from offset 2300"), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Any_instance_takes_an_action_and_a_mute_moves_with_its_partition()
    {
        using var site = await Deployment.Create(partitions: 2);
        await site.Cluster.CreateTopic("state-actions");
        site.Configure(store: "kafka", checkpointEvery: "1h");
        Reading[][] series = [Feed.Spread("a", seed: 1, (2000, 1), (400, 5)), Feed.Spread("b", seed: 2, (2000, 1), (400, 5))];
        void Send(Range part) => site.Cluster.Produce(site.InputTopic, series.SelectMany((readings, partition) => readings[part].Select(reading => reading.In(partition))));
        Send(..2000);
        var first = site.Start();
        await first.WaitForReadings(4000);
        var second = site.Start();
        await second.Process.WaitForLog("1 series restored");

        Assert.StartsWith("Muted 2 series until ", await first.Ctl("mute", "*", "--for", "2h"), StringComparison.Ordinal);
        Assert.Equal(HttpStatusCode.NotFound, (await second.Post(Route, """{"action": "reset", "monitor": "plant", "series": "c"}""")).Status);
        second.Process.Kill();
        Send(2000..2300);
        Assert.Equal(2, (await first.WaitForReadings(4600)).Sum("series_muted"));
        Assert.Empty(site.Events().InShort());

        await first.Ctl("unmute", "b");
        Send(2300..);
        await first.WaitForReadings(4800);
        Assert.Equal(["b firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task A_mute_runs_out_by_the_clock_and_a_faulty_request_changes_nothing()
    {
        using var site = await Deployment.Create();
        site.Configure(store: "none");
        var readings = Feed.Spread("pump", seed: 1, (2000, 1), (400, 5));
        site.Send(readings[..2200]);
        var daemon = site.Start();
        await daemon.WaitForReadings(2200);
        (string Fields, int Status, string Cause)[] faulty =
        [
            (""" "action": "acept", "monitor": "plant", "series": "pump" """, 400, "Did you mean"),
            (""" "action": "mute", "monitor": "plant", "series": "pump" """, 400, "a mute needs"),
            (""" "action": "mute", "monitor": "plant", "series": "pump", "for": "9y" """, 400, "must lie between"),
            (""" "action": "accept", "monitor": "plant", "series": "pump", "coment": "" """, 400, "unknown key"),
            (""" "action": "accept", "monitor": "plant", "series": ["pump"] """, 400, "a single value"),
            ($""" "action": "accept", "monitor": "plant", "series": "pump", "comment": "{new string('x', 501)}" """, 400, "more than 500"),
            ($""" "comment": "{new string('x', 20_000)}" """, 400, "at most 16 KB"),
            ("]", 400, "a JSON object"),
            (""" "action": "accept", "monitor": "plan", "series": "pump" """, 404, "no such monitor"),
            (""" "action": "accept", "monitor": "plant", "series": "pum?", "exact": true """, 404, "no series"),
        ];
        foreach (var (fields, status, cause) in faulty)
        {
            var answer = await daemon.Post(Route, $"{{{fields}}}");
            Assert.True((int)answer.Status == status && answer.Body.Contains(cause, StringComparison.Ordinal), $"{answer}");
        }

        await daemon.Ctl("mute", "pump", "--for", "1s");
        await daemon.Process.WaitForLog("The mute ran out");
        site.Send(readings[2200..]);
        await daemon.WaitForReadings(2400);

        Assert.Equal(["pump firing variance", "pump resolved variance excluded", "pump firing variance"], site.Events().InShort());
    }

    [Fact]
    public async Task An_action_is_neither_carried_out_nor_answered_until_it_is_stored()
    {
        using var site = await Deployment.Create();
        Assert.SkipWhen(site.Cluster.Embedded is null, "It needs a broker that can be made to refuse.");
        site.Configure(store: "kafka", checkpointEvery: "1h");
        site.Send(Feed.Spread("pump", seed: 1, (100, 1)));
        var daemon = site.Start();
        await daemon.WaitForReadings(100);

        site.Cluster.Embedded.Refuse(KafkaRequest.Produce, ErrorCode.TopicAuthorizationFailed, times: 100);
        var muting = daemon.Ctl("mute", "pump", "--for", "1h");
        var metrics = await daemon.WaitFor("a failed checkpoint", metrics => metrics.Sum("checkpoint_failures_total") > 1);
        Assert.Equal((false, 0), (muting.IsCompleted, metrics.Sum("series_muted")));

        site.Cluster.Embedded.StopRefusing(KafkaRequest.Produce);
        await muting;
        Assert.Equal(1, (await daemon.Metrics()).Sum("series_muted"));
    }

    [Fact]
    public async Task A_mute_whose_end_could_not_be_saved_ends_at_the_same_record_after_a_kill()
    {
        using var site = await Deployment.Create();
        var broker = site.Cluster.RequireEmbedded();
        site.Configure(sinks: $"file: {{ path: '{site.EventsPath}' }}", store: "kafka", checkpointEvery: "1h");
        var readings = Feed.Spread("pump", seed: 1, (2000, 1), (600, 8));
        string[] Story() => File.Exists(site.EventsPath) ? File.ReadAllLines(site.EventsPath).InShort() : [];
        site.Send(readings[..2000]);
        var first = site.Start();
        await first.WaitForReadings(2000);
        await first.Ctl("mute", "pump", "--for", "3s");

        broker.Refuse(KafkaRequest.Produce, ErrorCode.TopicAuthorizationFailed, times: 100);
        await first.Process.WaitForLog("The mute ran out");
        Assert.Contains("could not be saved", first.Log, StringComparison.Ordinal);
        broker.StopRefusing(KafkaRequest.Produce);
        site.Send(readings[2000..2300]);
        await Wait.Until("the page", () => Story().Length > 0, () => first.Log);
        first.Process.Kill();
        var second = site.Start();
        await second.Process.WaitForLog("The mute ran out");
        site.Send(readings[2300..]);
        await second.WaitForReadings(600);

        Assert.Equal(["pump firing variance"], Story());
    }

    [Fact]
    public async Task An_open_incident_shows_its_present_figures_and_ends_when_a_reload_excludes_it()
    {
        using var site = await Deployment.Create();
        site.Configure();
        site.Send(Feed.Spread("pump", seed: 1, (2000, 1), (900, 3)));
        var daemon = site.Start();
        await daemon.WaitForReadings(2900);

        var (told, shown) = (JsonNode.Parse(site.Events()[^1])!, JsonNode.Parse(await daemon.Get("/api/v1/incidents"))!["items"]![0]!);
        Assert.Equal(told.ToJsonString(), shown["event"]!.ToJsonString());
        Assert.NotEqual((double)told["sd_after"]!, (double)shown["sd_now"]!);
        Assert.InRange((double)shown["sd_now"]!, 2.75, 3.25);

        site.Configure("page_for: { min_ratio: 50 }");
        daemon.Process.Send(Signal.HangUp);
        await Wait.Until("the incident to end", () => site.Events().InShort() is [_, "pump resolved variance excluded"], () => daemon.Log);
    }
}
