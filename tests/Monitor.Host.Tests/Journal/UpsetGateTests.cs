using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;
using Monitor.Detectors.Streaming;
using Monitor.Host.Journal;
using Monitor.Host.Tests.Upsets;
using Monitor.Sinks;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using static Monitor.Host.Tests.Upsets.Pages;

namespace Monitor.Host.Tests.Journal;

public sealed class UpsetGateTests : IRemindingSink, IDisposable
{
    private readonly FakeTimeProvider time = new();
    private readonly List<AlertEvent> delivered = [];
    private readonly EventJournal journal;
    private readonly UpsetGate gate;
    private IReadOnlyList<AlertEvent> reminded = [];

    public UpsetGateTests()
    {
        journal = new EventJournal(new SqliteJournal(null), () => TimeSpan.FromDays(1), time, NullLogger.Instance);
        gate = new UpsetGate(this, journal, alert => alert.Series != "ungrouped", alert => new AlertLabels { Severity = alert.Series == "vital" ? "critical" : "warning" }, time);
    }

    [Fact]
    public async Task An_upset_takes_the_place_of_the_incidents_that_it_speaks_for_with_each_of_their_severities()
    {
        AlertEvent[] pages = [Firing("a", 0), Firing("b", 1), Firing("c", 2), Firing("d", 3), Firing("vital", 4), Firing("ungrouped", 5)];
        journal.Record.Take(pages[..5]);

        await Deliver(pages);
        await Remind(pages);

        Assert.Equal(["a", "b", "ungrouped", "unit as a", "unit as vital"], Names(reminded));
        Assert.Equal(["a", "b", "ungrouped"], Names(delivered));

        delivered.Clear();
        journal.Record.Take(pages[..5].Select(page => page.End(9)));
        await Deliver([.. pages.Select(page => page.End(9))]);
        await Remind([]);

        Assert.Equal(["a", "b", "ungrouped", "unit as a", "unit as vital"], Names(delivered));
        Assert.All(delivered, alert => Assert.Equal(EventStatus.Resolved, alert.Change.Status));
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 60)]
    public async Task A_lone_page_waits_a_moment_for_company_and_no_longer_than_its_patience_for_the_journal(bool isInJournal, int seconds)
    {
        var page = Firing("a", 0);
        journal.Record.Take(isInJournal ? [page] : []);
        await Deliver([page]);

        time.Advance(TimeSpan.FromSeconds(seconds - 0.5));
        await Remind([page]);
        Assert.Empty(reminded.Concat(delivered));
        time.Advance(TimeSpan.FromSeconds(0.5));
        await Remind([page]);

        Assert.Equal([page], reminded);
    }

    [Fact]
    public async Task An_alert_that_was_sent_stays_when_its_upset_turns_up_late()
    {
        AlertEvent[] pages = [Firing("a", 0), Firing("b", 0), Firing("c", 0)];
        await Remind(pages);
        time.Advance(TimeSpan.FromMinutes(1));
        await Remind(pages);

        journal.Record.Take(pages);
        await Remind(pages);

        Assert.Equal(["a", "b", "c", "unit as a"], Names(reminded));
    }

    [Fact]
    public async Task An_upset_that_is_over_within_the_wait_is_still_told()
    {
        AlertEvent[] pages = [Firing("a", 0), Firing("b", 0), Firing("c", 0)];
        AlertEvent[] events = [.. pages, .. pages.Select(page => page.End(1))];
        journal.Record.Take(events);

        await Deliver(events);
        await Remind([]);

        Assert.Equal([(ChangeKind.Group, EventStatus.Firing), (ChangeKind.Group, EventStatus.Resolved)], delivered.Select(alert => (alert.Change.Kind, alert.Change.Status)));
    }

    public void Dispose() => journal.Dispose();

    Task<Delivery> IEventSink.DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        delivered.AddRange(events);
        return Task.FromResult(new Delivery(events.Count));
    }

    Task<DeliveryFailure?> IRemindingSink.RemindAsync(IReadOnlyList<AlertEvent> open, CancellationToken cancellation)
    {
        reminded = open;
        return Task.FromResult<DeliveryFailure?>(null);
    }

    private static IEnumerable<string> Names(IEnumerable<AlertEvent> events) =>
        events.Select(alert => alert.Upset is null ? alert.Series : $"{alert.Series} as {alert.LabelledAs}").Order(StringComparer.Ordinal);

    private Task<Delivery> Deliver(AlertEvent[] events) => gate.DeliverAsync(events, TestContext.Current.CancellationToken);

    private Task<DeliveryFailure?> Remind(AlertEvent[] live) => gate.RemindAsync(live, TestContext.Current.CancellationToken);
}
