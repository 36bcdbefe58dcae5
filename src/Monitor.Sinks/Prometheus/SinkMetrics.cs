using Prometheus;

namespace Monitor.Sinks.Prometheus;

/// <summary>One sink's counters.</summary>
internal sealed class SinkMetrics(IMetricFactory factory, string sink)
{
    private readonly Counter.Child delivered = Create(factory, "sigmawatch_sink_delivered_total", "Events that a sink has taken.", sink);
    private readonly Counter.Child failures = Create(factory, "sigmawatch_sink_failures_total", "Failed attempts to reach a sink.", sink);
    private readonly Counter.Child dropped = Create(factory, "sigmawatch_sink_dropped_total", "Events that a sink will never get.", sink);

    public void Delivered(int count) => delivered.Inc(count);

    public void Failed() => failures.Inc();

    public void Dropped(int count) => dropped.Inc(count);

    private static Counter.Child Create(IMetricFactory factory, string name, string help, string sink) =>
        factory.CreateCounter(name, help, ["sink"]).WithLabels(sink);
}
