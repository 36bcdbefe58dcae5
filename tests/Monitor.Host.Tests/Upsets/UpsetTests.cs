using CsCheck;
using Monitor.Detectors.Streaming;
using Monitor.Host.Configuration;
using Monitor.Host.Journal;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;
using Monitor.Tests;
using static Monitor.Host.Tests.Upsets.Pages;

namespace Monitor.Host.Tests.Upsets;

public sealed class UpsetTests
{
    private readonly EventRecord record = new();

    [Fact]
    public void An_upset_opens_with_the_third_series_lists_them_by_their_starts_and_ends_with_the_last()
    {
        AlertEvent[] pages = [Firing("a", 0), Firing("b", 20, size: 5), Firing("c", 60, delay: 90), Firing("d", 120)];

        record.Take(pages).Take(pages[..3].Select(page => page.End(130)));
        Assert.Equal(["firing c a b"], record.Story());
        var last = record.Take(pages[3].End(140)).UpsetEventsAfter(0).Events[^1];

        Assert.Equal(["firing c a b", "resolved c a b d"], record.Story());
        Assert.Equal((Start.AddMinutes(-30), Start.AddMinutes(60), Start.AddMinutes(140)), (last.Change.ChangeTime, last.Change.OpenedTime, last.Change.DetectedTime));
        Assert.Equal(
            "unit: an upset began at 2026-03-01 23:30:00 UTC. 3 series have paged. The first to move was c, then a and b. The largest change is in b, whose spread rose by a factor of 5.",
            record.UpsetEventsAfter(0).Events[0].Summary);
    }

    [Theory]
    [InlineData("a 0, b 30, c 61", "")]
    [InlineData("a 0, a 10, b 20, b 30", "")]
    [InlineData("a 0, b 70, c 80, d 90", "firing b c d")]
    [InlineData("a 0, b 1, c 2, d 63, e 64, f 65", "firing a b c, firing d e f")]
    [InlineData("a 0, b 1, c 2, a 50, d 100", "firing a b c")]
    [InlineData("a 100, a 900, b 500, c 140, d 120", "firing a d c")]
    public void Only_enough_series_within_the_window_make_an_upset(string pages, string story)
    {
        record.Take(pages.Split(", ").Select(page => page.Split(' ')).Select(page => Firing(page[0], int.Parse(page[1], null))));

        Assert.Equal(story, string.Join(", ", record.Story()));
        Assert.All(record.OpenUpsets(), upset => Assert.Equal(3, upset.SeriesCount));
    }

    [Fact]
    public void No_series_is_called_the_first_when_several_moved_at_once() => Assert.Contains(
        "Several moved at once, among them a and b.", record.Take(Firing("b", 0), Firing("a", 0), Firing("c", 9)).OpenUpsets()[0].Latest.Summary, StringComparison.Ordinal);

    [Fact]
    public void Partitions_that_are_read_one_after_the_other_still_give_one_upset()
    {
        var pages = Enumerable.Range(0, 12).Select(i => Firing($"s{i}", 25 * i)).ToList();

        record.Take(pages.Index().OrderBy(page => page.Index % 3).Select(page => page.Item));

        Assert.Equal(12, Assert.Single(record.OpenUpsets()).SeriesCount);
    }

    [Fact]
    public void An_upset_speaks_only_for_members_that_are_like_the_others_and_have_not_notified()
    {
        var (escalated, limit, growing) = (Firing("escalated", 12), Firing("limit", 13), Firing("growing", 14));
        AlertEvent[] pages =
        [
            Firing("early", 0), Firing("simultaneous", 10), Firing("opener", 10), Firing("like", 11, size: 6), Firing("far-worse", 11, size: 20), growing,
            escalated with { Change = escalated.Change with { Escalation = 1 } }, limit with { Change = limit.Change with { Kind = ChangeKind.Limit } },
        ];

        record.Take(pages);
        Assert.True(record.MembershipOf(growing.Incident)?.IsCovered);
        record.Take(growing with { Change = growing.Change with { Status = EventStatus.Updated, SdAfter = 30 } });

        Assert.Equal(["simultaneous", "opener", "like"], pages.Where(page => record.MembershipOf(page.Incident)!.Value.IsCovered).Select(page => page.Series));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(250)]
    public void A_storm_raises_few_events_and_each_has_a_bounded_length(int nameLength)
    {
        var pages = Enumerable.Range(0, 3000).Select(i => Firing($"{i}".PadLeft(nameLength, 'é'), i / 100)).ToList();

        var events = record.Take(pages).Take(pages.Select(page => page.End(500))).UpsetEventsAfter(0).Events;

        Assert.InRange(events.Count, 3, 13);
        Assert.Equal(events.Count, events.DistinctBy(alert => alert.Id).Count());
        Assert.Equal(3000, events[^1].Change.DetectedIndex);
        Assert.All(events, alert => Assert.InRange(EventJson.ToUtf8(alert).Length, 0, 60_000));
        Assert.All(events, alert => Assert.InRange(alert.Summary.Length, 0, 500));
    }

    [Fact]
    public void In_any_order_an_incident_is_in_one_upset_at_most_and_every_upset_ends()
    {
        Gen.Select(Gen.Int[0, 7], Gen.Int[0, 400], Gen.Int[0, 999], Gen.Int[1, 300]).Array[0, 60].ForAll(300, drawn =>
        {
            var lives = drawn.DistinctBy(life => (life.Item1, life.Item2)).Select(life => (Page: Firing($"s{life.Item1}", life.Item2), Arrives: life.Item3, Lasts: life.Item4)).ToList();
            var arrivals = lives.SelectMany(life => new[] { (life.Arrives, Event: life.Page), (Arrives: life.Arrives + life.Lasts, Event: life.Page.End(999)) })
                .OrderBy(arrival => arrival.Arrives).Select(arrival => arrival.Event).ToList();

            var all = new EventRecord().Take(arrivals);
            var events = all.UpsetEventsAfter(0).Events;
            var members = events.Where(alert => alert.Change.Status == EventStatus.Resolved).SelectMany(alert => alert.Upset!.Members).ToList();

            Assert.Empty(all.OpenUpsets());
            Assert.Equal(members.Distinct(), members);
            Assert.Equal(events.DistinctBy(alert => alert.Id), events);
            Assert.Equal(all.Story(), new EventRecord().Take(arrivals.SelectMany((alert, i) => new[] { alert, arrivals[i / 2] })).Story());
        });
    }

    [Theory]
    [InlineData("north.pump-1.flow", "north pump-1")]
    [InlineData("south.fan.a.b", "south fan")]
    [InlineData("EURUSD", "fx EUR")]
    [InlineData("other", null)]
    public void The_first_entry_that_matches_names_the_group(string series, string? group)
    {
        var monitor = MonitorOptions.Read(YamlFile.Parse("groups: [{ name: '{1} {2}', series: '*.*.*' }, { name: 'fx {1}', series: ['*JPY', '*US?'] }, { name: late, series: '*.*' }]"));

        Assert.Equal(group is null ? null : new SeriesGroup(group, 3, TimeSpan.FromHours(1)), monitor.GroupOf(series));
    }

    [Theory]
    [InlineData("{ name: '{2}', series: 'a*' }", "has only 1")]
    [InlineData("{ name: a, series: '*', at_least: 1 }", "between 2 and")]
    [InlineData("{ name: a }", "'series' is missing")]
    public void A_faulty_group_is_refused(string entry, string cause) =>
        Assert.Contains(cause, Assert.Throws<UsageException>(() => MonitorOptions.Read(YamlFile.Parse($"groups: [{entry}]"))).Message, StringComparison.Ordinal);

    [Fact]
    public void An_upset_and_a_comment_survive_in_a_saved_outbox()
    {
        var upset = record.Take(Firing("a", 0), Firing("b", 1), Firing("c", 2)).UpsetEventsAfter(0).Events[0];
        foreach (var alert in new[] { upset, Firing("a", 0).End(9) with { Comment = "WO-4711" } })
        {
            using var saved = new MemoryStream();
            EventCodec.Write(new BinaryWriter(saved), alert);
            saved.Position = 0;

            Assert.Equal(EventJson.ToLine(alert), EventJson.ToLine(EventCodec.ReadAlert(new BinaryReader(saved))));
        }
    }
}
