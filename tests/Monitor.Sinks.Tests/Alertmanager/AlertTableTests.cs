using Monitor.Detectors.Streaming;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Monitor.Sinks.Tests.Http;

namespace Monitor.Sinks.Tests.Alertmanager;

/// <summary>Timelines, with what is sent written as "fire 500" or "resolve 500" by the index that opened the incident.</summary>
public sealed class AlertTableTests
{
    private readonly AlertTable table = new(new AlertmanagerOptions([]));
    private DateTimeOffset now = new(2026, 3, 2, 3, 0, 0, TimeSpan.Zero);

    [Fact]
    public void An_open_incident_is_renewed_each_minute_and_resolved_once()
    {
        var alert = Incidents.Firing(now);

        Assert.Equal("fire 500", Deliver(alert));
        Assert.Equal("", RemindAfter(59, alert));
        Assert.Equal("fire 500", RemindAfter(1, alert));
        Assert.Equal("fire 500", RemindAfter(600, alert));
        Assert.Equal("resolve 500", Deliver(alert.Resolved(now)));
        Assert.Equal("", RemindAfter(600));
    }

    [Fact]
    public void A_short_incident_fires_until_its_hold_is_over()
    {
        var alert = Incidents.Firing(now);

        Assert.Equal("fire 500", Deliver(alert, alert.Resolved(now)));
        Assert.Equal("fire 500", RemindAfter(359));
        Assert.Equal("resolve 500", RemindAfter(1));
    }

    [Fact]
    public void The_hold_starts_when_Alertmanager_has_heard_of_the_incident()
    {
        var alert = Incidents.Firing(now);
        table.Take(alert, now);
        table.Take(alert.Resolved(now), now);

        Assert.Equal("fire 500", RemindAfter(3600));
        Assert.Equal("resolve 500", RemindAfter(360));
    }

    [Fact]
    public void A_new_incident_during_the_hold_keeps_the_alert_firing()
    {
        var (first, second) = (Incidents.Firing(now), Incidents.Firing(now, 600));
        Deliver(first, first.Resolved(now));

        Assert.Equal("fire 600", Deliver(second));
        Assert.Equal("fire 600", RemindAfter(400, second));
    }

    [Fact]
    public void Episodes_in_a_backlog_are_not_sent_but_the_one_still_open_is()
    {
        var lastWeek = now.AddDays(-7);
        var (over, open) = (Incidents.Firing(lastWeek), Incidents.Firing(lastWeek, 600));

        Assert.Equal("", Deliver(over, over.Resolved(lastWeek), open));
        Assert.Equal("fire 600", RemindAfter(1, open));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(-24)]
    [InlineData(24)]
    public void A_feed_with_missing_or_skewed_times_fires_and_resolves(int? skewHours)
    {
        var feedTime = skewHours is { } hours ? now.AddHours(hours) : (DateTimeOffset?)null;
        var alert = Incidents.Firing(feedTime);

        Assert.Equal("", Deliver(alert));
        Assert.Equal("fire 500", RemindAfter(1, alert));
        Assert.Equal("", Deliver(alert.Resolved(feedTime)));
        Assert.Equal("resolve 500", RemindAfter(360));
    }

    [Fact]
    public void A_repeat_of_an_earlier_incident_does_not_resolve_the_live_one()
    {
        var (earlier, live) = (Incidents.Firing(now.AddHours(-1)), Incidents.Firing(now, 600));
        RemindAfter(0, live);
        RemindAfter(400, live);

        Assert.Equal("", Deliver(earlier, earlier.Resolved(now), Incidents.Firing(now, 550)));
        Assert.Equal("fire 600", RemindAfter(400, live));
    }

    [Fact]
    public void After_a_restart_an_end_waits_for_a_later_incident_to_show_itself()
    {
        var live = Incidents.Firing(now, 600);

        Assert.Equal("", Deliver(Incidents.Firing(now).Resolved(now)));
        Assert.Equal("fire 600", RemindAfter(1, live));
        Assert.Equal("fire 600", RemindAfter(400, live));
    }

    [Fact]
    public void After_a_restart_an_end_is_sent_without_firing_again()
    {
        Assert.Equal("", Deliver(Incidents.Firing(now).Resolved(now)));
        Assert.Equal("resolve 500", RemindAfter(360));
    }

    [Fact]
    public void An_incident_that_is_handed_over_is_neither_renewed_nor_resolved()
    {
        var alert = Incidents.Firing(now);
        Deliver(alert);

        Assert.Equal("", RemindAfter(60) + RemindAfter(600));
        Assert.Equal("fire 500", RemindAfter(1, alert));
    }

    [Fact]
    public void An_end_that_arrives_after_the_incident_left_the_list_still_resolves()
    {
        var alert = Incidents.Firing(now);
        Deliver(alert);
        RemindAfter(400, alert);
        RemindAfter(1);

        Assert.Equal("resolve 500", Deliver(alert.Resolved(now)));
    }

    [Fact]
    public void A_list_that_lags_behind_the_end_does_not_reopen_the_incident()
    {
        var alert = Incidents.Firing(now);
        Deliver(alert, alert.Resolved(now));

        Assert.Equal("resolve 500", RemindAfter(360, alert));
    }

    [Fact]
    public void Growth_is_sent_at_once_and_repeats_are_not()
    {
        var alert = Incidents.Firing(now);
        Deliver(alert);

        Assert.Equal("fire 500", Deliver(alert.Updated(30)));
        Assert.Equal("", Deliver(alert, alert.Updated(30)));
    }

    [Fact]
    public void Alerts_are_renewed_even_when_events_leave_no_time_for_reminders()
    {
        var alert = Incidents.Firing(now);
        Deliver(alert);
        now += AlertTable.ResendEvery;

        Assert.Equal("fire 500", Deliver(Incidents.Firing(now.AddDays(-1), 7, "another")));
    }

    [Fact]
    public void A_notice_pages_nobody()
    {
        var alert = Incidents.Firing(now);

        Assert.Equal("", Deliver(alert with { Change = alert.Change with { Status = EventStatus.Notice, Kind = ChangeKind.Level } }));
    }

    [Fact]
    public void A_successor_is_an_alert_of_its_own()
    {
        var first = Incidents.Firing(now);
        Deliver(first);
        RemindAfter(400, first);
        var worse = Incidents.Firing(now, 600);

        Assert.Equal("resolve 500, fire 600", Deliver(first.Resolved(now), worse with { Change = worse.Change with { Escalation = 1 } }));
    }

    [Fact]
    public void Figures_that_move_on_go_with_the_next_renewal()
    {
        var alert = Incidents.Firing(now);
        Deliver(alert);

        Assert.Equal("", RemindAfter(1, alert with { Change = alert.Change with { Ratio = 11 } }));
        Assert.Equal(11, Assert.Single(table.Due(now + AlertTable.ResendEvery)).Alert.Latest.Change.Ratio);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(24)]
    public void A_fault_that_was_accepted_in_a_backlog_fires_once(int hoursAgo)
    {
        var alarm = Incidents.Firing(now.AddHours(-hoursAgo));
        var ending = alarm.Resolved(now.AddHours(-hoursAgo));

        Assert.Equal("fire 500", Deliver(alarm, ending) + RemindAfter(1, ending));
        Assert.Equal("resolve 500", RemindAfter(360, ending));
        Assert.Equal("", RemindAfter(1, ending));
    }

    [Fact]
    public void A_silent_feed_resolves_when_it_flows_and_not_when_it_is_out_of_sight()
    {
        var silence = new FeedStatus("plant", now.UtcDateTime).Alert;

        Assert.Equal("fire 0", RemindAfter(0, silence));
        Assert.Equal("fire 0", RemindAfter(400, silence));
        Assert.Equal("", RemindAfter(1));
        Assert.Equal("resolve 0", RemindAfter(1, new FeedStatus("plant", null).Alert));
    }

    private string Deliver(params AlertEvent[] events)
    {
        Array.ForEach(events, alert => table.Take(alert, now));
        return Send();
    }

    private string RemindAfter(int seconds, params AlertEvent[] live)
    {
        now = now.AddSeconds(seconds);
        table.Confirm(live, now);
        return Send();
    }

    private string Send()
    {
        var due = table.Due(now);
        table.MarkSent(due, now);
        Assert.All(due, sent => Assert.True(sent.Alert.StartsAt <= sent.EndsAt && sent.Resolves == (sent.EndsAt <= now)));
        return string.Join(", ", due.Select(sent => $"{(sent.Resolves ? "resolve" : "fire")} {sent.Alert.Latest.Change.OpenedIndex}"));
    }
}
