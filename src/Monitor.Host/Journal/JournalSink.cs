using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks;
using Monitor.Sinks.Events;

namespace Monitor.Host.Journal;

/// <summary>The journal as a sink. Its readers pass over an event that they have had, so it need not be read back, and it never holds up a partition.</summary>
internal sealed class JournalSink(EventJournal journal, Func<AlertEvent, SeriesGroup?> groupOf, TimeProvider time) : IEventSink
{
    public const string Name = "journal";

    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        var now = time.GetUtcNow().UtcDateTime;

        // The events of upsets follow from the others.
        List<JournalEntry> entries =
        [
            .. events.Where(alert => alert.Upset is null && !journal.Record.Holds(alert.Id))
                .Select(alert => new JournalEntry(now) { Event = alert, Group = alert.Change.Status == EventStatus.Firing ? groupOf(alert) : null }),
        ];
        try
        {
            if (entries.Count > 0)
            {
                await journal.WriteAsync(entries, cancellation);
            }

            return new Delivery(events.Count);
        }
        catch (IOException fault)
        {
            return new Delivery(0, new DeliveryFailure(fault.Message));
        }
    }
}
