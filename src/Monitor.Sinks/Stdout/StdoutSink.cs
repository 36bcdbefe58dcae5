using Monitor.Sinks.Events;

namespace Monitor.Sinks.Stdout;

/// <summary>Prints a line for each event.</summary>
internal sealed class StdoutSink(TextWriter output, OutputFormat format) : IEventSink
{
    // A full pipe blocks a console write beyond the reach of any token; this way it holds up neither other sinks nor a shutdown.
    public Task<Delivery> DeliverAsync(IReadOnlyList<AlertEvent> events, CancellationToken cancellation) =>
        Task.Run(() => Print(events), cancellation).WaitAsync(cancellation);

    private Delivery Print(IReadOnlyList<AlertEvent> events)
    {
        int printed = 0;
        try
        {
            for (; printed < events.Count; printed++)
            {
                output.WriteLine(EventText.ToLine(events[printed], format));
                output.Flush();
            }

            return new Delivery(printed);
        }
        catch (IOException error)
        {
            return new Delivery(printed, new DeliveryFailure(error.Message));
        }
    }
}
