using Prometheus;

namespace Monitor.Sinks.Prometheus;

/// <summary>A labelled gauge that shows only what was set since its last sweep.</summary>
internal sealed class RedrawnGauge(IMetricFactory factory, string name, string help, params string[] labels)
{
    private readonly Gauge gauge = factory.CreateGauge(name, help, labels);
    private HashSet<Gauge.Child> shown = [];
    private HashSet<Gauge.Child> fresh = [];

    public void Set(double? value, params ReadOnlySpan<string> labelValues)
    {
        if (value is { } known)
        {
            var child = gauge.WithLabels(labelValues);
            child.Set(known);
            fresh.Add(child);
        }
    }

    public void Sweep()
    {
        foreach (var child in shown.Where(child => !fresh.Contains(child)))
        {
            child.Remove();
        }

        shown.Clear();
        (shown, fresh) = (fresh, shown);
    }
}
