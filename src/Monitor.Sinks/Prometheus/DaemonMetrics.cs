using Monitor.Detectors.Streaming;
using Monitor.Sinks.Events;
using Prometheus;

namespace Monitor.Sinks.Prometheus;

/// <summary>The daemon's counters and its page for Prometheus. This folder alone knows the client library.</summary>
internal sealed class DaemonMetrics : IDisposable
{
    public const string ContentType = "text/plain; version=0.0.4; charset=utf-8";

    // A registry of our own has none of the library's default collectors, which fail `promtool check metrics`.
    private readonly CollectorRegistry registry = Metrics.NewCustomRegistry();
    private readonly SemaphoreSlim oneScrape = new(1);
    private readonly MetricFactory factory;
    private readonly StatusGauges gauges;
    private readonly Counter observations;
    private readonly Counter rejected;
    private readonly Counter irregular;
    private readonly Counter outOfOrder;
    private readonly Counter alreadyLearnt;
    private readonly Counter events;
    private readonly Counter lostRecords;
    private readonly Counter checkpointFailures;
    private readonly Counter checkpointFallbacks;
    private readonly Gauge lastReloadSuccessful;
    private volatile IReadOnlyCollection<string>? kept;

    public DaemonMetrics(string version)
    {
        factory = Metrics.WithCustomRegistry(registry);
        gauges = new StatusGauges(factory);
        ProcessGauges.Register(registry, factory);
        observations = factory.CreateCounter("sigmawatch_observations_total", "Values accepted, before the transform.", "monitor");
        rejected = factory.CreateCounter("sigmawatch_rejected_total", "Records and readings that could not be used.", "monitor", "reason");
        irregular = factory.CreateCounter("sigmawatch_irregular_total", "Sound readings that were not analysed in the usual way.", "monitor", "reason");
        outOfOrder = factory.CreateCounter("sigmawatch_out_of_order_total", "Readings whose time is not after the one before in their series.", "monitor", "order");
        alreadyLearnt = factory.CreateCounter("sigmawatch_snapshot_skipped_total", "Readings that were skipped because the snapshot already held them.", "monitor");
        events = factory.CreateCounter("sigmawatch_events_total", "Events raised.", "monitor", "kind", "status");
        lostRecords = factory.CreateCounter("sigmawatch_lost_records_total", "Records that the broker deleted before they were read.", "topic");
        checkpointFailures = factory.CreateCounter("sigmawatch_checkpoint_failures_total", "Checkpoints that could not be saved.");
        checkpointFallbacks = factory.CreateCounter("sigmawatch_checkpoint_fallbacks_total", "Torn or corrupt checkpoints that were passed over.");
        lastReloadSuccessful = factory.CreateGauge("sigmawatch_config_last_reload_successful", "0 while the configuration file was refused and the old one runs.");
        lastReloadSuccessful.Set(1);
        factory.CreateGauge("sigmawatch_build_info", "Always 1, with the version as a label.", "version").WithLabels(version).Set(1);
    }

    /// <summary>Publishes zeros, because <c>increase()</c> misses a counter that is born at 1.</summary>
    public void DeclareMonitor(string monitor, IEnumerable<string> rejectReasons)
    {
        Observed(monitor, 0, 0, 0);
        foreach (string reason in rejectReasons)
        {
            rejected.WithLabels(monitor, reason).Publish();
        }

        foreach (var kind in Enum.GetValues<ChangeKind>())
        {
            foreach (var status in Enum.GetValues<EventStatus>())
            {
                events.WithLabels(monitor, Spelling.Of(kind), Spelling.Of(status)).Publish();
            }
        }
    }

    /// <summary>Removes the counters of every other monitor, which would look like a feed that has stopped.</summary>
    public void KeepMonitors(IReadOnlyCollection<string> monitors)
    {
        kept = monitors;
        foreach (var counter in new[] { observations, rejected, irregular, outOfOrder, alreadyLearnt, events })
        {
            foreach (string[] labels in counter.GetAllLabelValues().Where(labels => !monitors.Contains(labels[0])).ToList())
            {
                counter.RemoveLabelled(labels);
            }
        }
    }

    public void Observed(string monitor, long accepted, long late, long equal)
    {
        observations.WithLabels(monitor).Inc(accepted);
        outOfOrder.WithLabels(monitor, "late").Inc(late);
        outOfOrder.WithLabels(monitor, "equal").Inc(equal);
    }

    public void AlreadyLearnt(string monitor, long count) => alreadyLearnt.WithLabels(monitor).Inc(count);

    public void Noted(string monitor, string reason, long count) => irregular.WithLabels(monitor, reason).Inc(count);

    public void Rejected(string monitor, string reason) => rejected.WithLabels(monitor, reason).Inc();

    public void Raised(AlertEvent alert)
    {
        // The last events of a removed monitor must not bring its counters back.
        if (kept?.Contains(alert.Monitor) != false)
        {
            events.WithLabels(alert.Monitor, Spelling.Of(alert.Change.Kind), Spelling.Of(alert.Change.Status)).Inc();
        }
    }

    public void LostRecords(string topic, long count) => lostRecords.WithLabels(topic).Inc(count);

    public void CheckpointFailed() => checkpointFailures.Inc();

    public void CheckpointPassedOver() => checkpointFallbacks.Inc();

    public void Reloaded(bool successfully) => lastReloadSuccessful.Set(successfully ? 1 : 0);

    public SinkMetrics ForSink(string sink) => new(factory, sink);

    /// <summary>The page, in memory, so that a slow scraper cannot hold up the next.</summary>
    public async Task<ReadOnlyMemory<byte>> ScrapeAsync(Func<DaemonStatus> status, CancellationToken cancellation)
    {
        await oneScrape.WaitAsync(cancellation);
        try
        {
            gauges.Show(status());
            using var page = new MemoryStream();
            await registry.CollectAndExportAsTextAsync(page, cancellation);
            return page.GetBuffer().AsMemory(0, (int)page.Length);
        }
        finally
        {
            oneScrape.Release();
        }
    }

    public void Dispose() => oneScrape.Dispose();
}
