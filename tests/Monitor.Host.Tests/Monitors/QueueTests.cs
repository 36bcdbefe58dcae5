using Monitor.Detectors.Streaming;
using Monitor.Host.Monitors;
using Monitor.Sinks.Events;

namespace Monitor.Host.Tests.Monitors;

public class QueueTests
{
    private static readonly SourcePartition Source = new("sensors", 0);

    [Theory]
    [InlineData(1, 37)]
    [InlineData(2, 700)]
    [InlineData(3, int.MaxValue)]
    public void Queued_values_give_the_events_and_the_state_of_values_taken_in_turn(int seed, int flushEvery)
    {
        SeriesTable inTurn = new(UnevenFleet.Monitor), queued = new(UnevenFleet.Monitor) { Source = Source };
        List<AlertEvent> expected = [], events = [];

        foreach (var (offset, (name, value, time)) in UnevenFleet.Readings(seed).Index())
        {
            List<AlertEvent> raised = [];
            Assert.Equal(inTurn.Observe(name, value, time, raised), queued.Enqueue(name, value, time, offset, events));
            expected.AddRange(raised.Select(alert => alert with { Source = Source.At(offset) }));
            if (offset % flushEvery == 0)
            {
                queued.Flush(events);
            }
        }

        queued.Flush(events);

        Assert.Equal(expected, events);
        Assert.Equal(UnevenFleet.Saved(inTurn), UnevenFleet.Saved(queued));
        Assert.Contains(events, alert => alert.Change.Kind == ChangeKind.Silent);
        Assert.Contains(events, alert => alert.Change.Reason == ResolveReason.Expired);
        Assert.Contains(events, alert => alert.Change.Kind == ChangeKind.Variance);
    }

    [Fact]
    public void A_queue_that_nobody_flushes_stays_short()
    {
        var table = new SeriesTable(UnevenFleet.Monitor);
        for (int i = 0; i < 5000; i++)
        {
            table.Enqueue("a"u8, i % 7, null, i, []);
        }

        Assert.InRange(table.Find("a")!.Status.Count, 3900, 4999);
    }
}
