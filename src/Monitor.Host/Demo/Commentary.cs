using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Sinks;
using Monitor.Sinks.Events;

namespace Monitor.Host.Demo;

/// <summary>Prints each event through the real stdout sink, and under it what was simulated in its series.</summary>
internal sealed class Commentary(IEventSink stdout, TextWriter comments, DemoClock clock) : IEventSink
{
    public async Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation)
    {
        for (int i = 0; i < events.Count; i++)
        {
            // The history's notices only tell of habits that were being learnt.
            if (events[i].Change is { Status: EventStatus.Notice, DetectedTime: { } time } && clock.TickAt(time) < Scenario.HistoryTicks)
            {
                continue;
            }

            if ((await stdout.DeliverAsync([events[i]], cancellation)).Failure is { } failure)
            {
                return new Delivery(i, failure);
            }

            await comments.WriteLineAsync($"    Simulated: {Explain(events[i])}.");
        }

        return new Delivery(events.Count);
    }

    private static string Ago(long ticks) => string.Create(CultureInfo.InvariantCulture, $"{ticks} values ({(double)ticks / Scenario.TicksPerSecond:0.0} s) earlier");

    private string Explain(AlertEvent alert)
    {
        if (alert.Upset is not null)
        {
            return "the mills share a drive, whose fault reaches one after another";
        }

        long tick = clock.TickAt(alert.Change.DetectedTime.GetValueOrDefault());
        return Scenario.Latest(alert.Series, tick) switch
        {
            var (change, start, end) when tick < end => $"{change.Description}, {Ago(tick - start + 1)}",
            var (_, _, end) => $"it went back to normal {Ago(tick - end + 1)}",
            _ when alert.Change.Status == EventStatus.Firing => "nothing, so this is a false alarm",
            _ => "nothing",
        };
    }
}
