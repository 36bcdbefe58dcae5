using System.Globalization;
using Monitor.Detectors.Streaming;
using Monitor.Sinks.Alertmanager;
using Monitor.Sinks.Events;
using Monitor.Sinks.Fleet;
using Prometheus;

namespace Monitor.Sinks.Prometheus;

/// <summary>Turns the daemon's status into gauges.</summary>
internal sealed class StatusGauges
{
    private readonly List<RedrawnGauge> all = [];
    private readonly Gauge connected, ready;
    private readonly RedrawnGauge series, warmingUp, muted, unexported, scattered, expectedFalseAlarms, feedSilent, snapshotSeries, snapshotMet;
    private readonly RedrawnGauge incidentOpen, varianceRatio, kurtosis, lastChange, lastObservation, pValue;
    private readonly RedrawnGauge stopped, ungated, silentAfter, due;
    private readonly RedrawnGauge lag, queued, checkpointAge, checkpointSize, checkpointDuration, outbox;
    private HashSet<(string Monitor, string Series)> exported = [];

    public StatusGauges(IMetricFactory factory)
    {
        RedrawnGauge Add(string name, string help, params string[] labels)
        {
            all.Add(new RedrawnGauge(factory, "sigmawatch_" + name, help, labels));
            return all[^1];
        }

        connected = factory.CreateGauge("sigmawatch_kafka_connected", "1 while a broker can be reached.");
        ready = factory.CreateGauge("sigmawatch_ready", "1 while the instance is in its group and can read all that it should.");
        series = Add("series", "Series being watched.", "monitor");
        warmingUp = Add("series_warming_up", "Series with too little history for an alarm.", "monitor");
        muted = Add("series_muted", "Series that are muted, by an action or a maintenance window.", "monitor");
        stopped = Add("series_stopped", "Series whose only_while says that the machine is stopped.", "monitor");
        ungated = Add("series_ungated", "Series whose only_while names a series that is unseen or silent.", "monitor");
        silentAfter = Add("silent_after_seconds", "The monitor's silent_after, where that is a duration.", "monitor");
        feedSilent = Add("feed_silent", "1 while no value has come for the duration in silent_after.", "monitor");
        unexported = Add("series_unexported", "Series without metrics of their own, because of metrics.max_series.", "monitor");
        scattered = Add("series_scattered", "Series that arrive in more than one of this instance's partitions.", "monitor");
        snapshotSeries = Add("snapshot_series", "Series in the monitor's snapshot.", "monitor");
        snapshotMet = Add("snapshot_series_met", "Series of the snapshot that this instance watches.", "monitor");
        expectedFalseAlarms = Add("expected_false_alarms_per_day", "False alarms a day that the budget allows over all series.", "monitor");
        incidentOpen = Add("incident_open", "1 while an incident is open.", "monitor", "series", "kind", "direction", AlertLabels.Escalation);
        varianceRatio = Add("variance_ratio", "The recent variance over the baseline's.", "monitor", "series");
        kurtosis = Add("kurtosis", "The recent kurtosis; 3 for a normal distribution.", "monitor", "series");
        lastChange = Add("last_change_timestamp_seconds", "The estimated start of the latest change.", "monitor", "series");
        lastObservation = Add("last_observation_timestamp_seconds", "The event time of the latest value.", "monitor", "series");
        due = Add("due_timestamp_seconds", "The event time at which the series is silent unless it reports.", "monitor", "series");
        pValue = Add("blockwise_p_value", "The latest blockwise test on the sliding history.", "monitor", "series", "moment");
        lag = Add("consumer_lag_records", "Records in the log that have not been analysed.", "topic", "partition");
        queued = Add("queue_depth_records", "Records that were fetched and wait for their worker.", "topic", "partition");
        checkpointAge = Add("checkpoint_age_seconds", "How long there has been unsaved work; 0 when there is none.", "topic", "partition");
        checkpointSize = Add("checkpoint_size_bytes", "The bytes that the latest checkpoint wrote.", "topic", "partition");
        checkpointDuration = Add("checkpoint_duration_seconds", "How long the latest checkpoint took to save.", "topic", "partition");
        outbox = Add("sink_outbox_events", "Events that a sink has yet to take.", "sink");
    }

    public void Show(DaemonStatus status)
    {
        connected.Set(status.IsConnected ? 1 : 0);
        ready.Set(status.IsReady ? 1 : 0);
        ShowFleet(status);
        foreach (var (monitor, name, change) in status.Fleet.OpenIncidents().Where(incident => incident.Live).Select(incident => incident.Latest).Concat(status.MissedFaults))
        {
            // To Prometheus an empty label is none.
            incidentOpen.Set(1, monitor, name, Spelling.Of(change.Kind), Spelling.Of(change.Direction) ?? "", change.Escalation.ToString("#", CultureInfo.InvariantCulture));
        }

        foreach (var feed in status.Feeds)
        {
            feedSilent.Set(feed.SilentSince is null ? 0 : 1, feed.Monitor);
        }

        foreach (var (monitor, limit) in status.SilenceLimits)
        {
            silentAfter.Set(limit.TotalSeconds, monitor);
        }

        foreach (var (monitor, held, met) in status.Snapshots)
        {
            snapshotSeries.Set(held, monitor);
            snapshotMet.Set(met, monitor);
        }

        foreach (var partition in status.Partitions)
        {
            string[] labels = [partition.Source.Topic, partition.Source.Partition.ToString(CultureInfo.InvariantCulture)];
            lag.Set(partition.Lag, labels);
            queued.Set(partition.Queued, labels);
            checkpointAge.Set(partition.UnsavedFor?.TotalSeconds, labels);
            checkpointSize.Set(partition.CheckpointBytes, labels);
            checkpointDuration.Set(partition.CheckpointDuration?.TotalSeconds, labels);
        }

        foreach (var (sink, waiting) in status.Sinks)
        {
            outbox.Set(waiting, sink);
        }

        all.ForEach(gauge => gauge.Sweep());
    }

    private static double? UnixSeconds(DateTime? time) => (time - DateTime.UnixEpoch)?.TotalSeconds;

    private void ShowFleet(DaemonStatus status)
    {
        var totals = status.Monitors.ToDictionary(monitor => monitor.Name, _ => new MonitorTotals());

        // A series that has metrics keeps them, so that its graphs have no holes when others arrive.
        int room = status.MaxExportedSeries - exported.Count;
        HashSet<(string, string)> nowExported = [];
        foreach (var snapshot in status.Fleet.Series())
        {
            if (!totals.TryGetValue(snapshot.Monitor, out var total))
            {
                continue;
            }

            total.Series++;
            total.WarmingUp += snapshot.Status.State == SeriesState.WarmingUp ? 1 : 0;
            total.Muted += snapshot.Status.IsMuted ? 1 : 0;
            total.Stopped += snapshot.Gate?.State == GateState.Stopped ? 1 : 0;
            total.Ungated += snapshot.Gate?.State is GateState.Unseen or GateState.Silent ? 1 : 0;
            total.FalseAlarmsPerDay += snapshot.Status.FalseAlarmsPerDay ?? 0;
            var key = (snapshot.Monitor, snapshot.Series);
            if (nowExported.Count < status.MaxExportedSeries && (exported.Contains(key) || room-- > 0))
            {
                nowExported.Add(key);
                ShowSeries(snapshot);
            }
            else
            {
                total.Unexported++;
            }
        }

        exported = nowExported;
        foreach (var (monitor, scatteredSeries) in status.Monitors)
        {
            series.Set(totals[monitor].Series, monitor);
            warmingUp.Set(totals[monitor].WarmingUp, monitor);
            muted.Set(totals[monitor].Muted, monitor);
            stopped.Set(totals[monitor].Stopped, monitor);
            ungated.Set(totals[monitor].Ungated, monitor);
            unexported.Set(totals[monitor].Unexported, monitor);
            expectedFalseAlarms.Set(totals[monitor].FalseAlarmsPerDay, monitor);
            scattered.Set(scatteredSeries, monitor);
        }
    }

    private void ShowSeries(SeriesSnapshot snapshot)
    {
        var (monitor, name, status) = snapshot;
        varianceRatio.Set(status.VarianceRatio, monitor, name);
        kurtosis.Set(status.Kurtosis, monitor, name);
        lastChange.Set(UnixSeconds(status.LastChangeTime), monitor, name);
        lastObservation.Set(UnixSeconds(status.LastTime), monitor, name);
        due.Set(UnixSeconds(snapshot.ExpectedBy), monitor, name);
        pValue.Set(status.VariancePValue, monitor, name, "variance");
        pValue.Set(status.KurtosisPValue, monitor, name, "kurtosis");
    }

    private sealed class MonitorTotals
    {
        public int Series { get; set; }

        public int WarmingUp { get; set; }

        public int Muted { get; set; }

        public int Stopped { get; set; }

        public int Ungated { get; set; }

        public int Unexported { get; set; }

        public double FalseAlarmsPerDay { get; set; }
    }
}
