# The health of sigmawatch itself. Load this file always. It expects the scrape job to be named sigmawatch.
groups:
  - name: sigmawatch-health
    rules:
      - alert: SigmawatchDown
        expr: up{job="sigmawatch"} == 0 or absent(up{job="sigmawatch"})
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: 'sigmawatch{{ with $labels.instance }} on {{ . }}{{ end }} does not answer, so changes may go unnoticed.'
          runbook: docs/runbook.md#sigmawatchdown

      - alert: SigmawatchDisconnected
        expr: sigmawatch_kafka_connected == 0
        for: 2m
        labels:
          severity: critical
        annotations:
          summary: 'sigmawatch on {{ $labels.instance }} cannot reach Kafka.'
          runbook: docs/runbook.md#sigmawatchdisconnected

      - alert: SigmawatchNotReady
        # Over a range, so that restarts and failed scrapes cannot keep it from firing before the alerts of the series lapse.
        expr: |
          max_over_time(sigmawatch_ready[2m]) == 0
          unless on (job, instance) ALERTS{alertname=~"SigmawatchDown|SigmawatchDisconnected", alertstate="firing"}
        for: 1m
        labels:
          severity: critical
        annotations:
          summary: 'sigmawatch on {{ $labels.instance }} cannot read all of its input, so changes may go unnoticed.'
          runbook: docs/runbook.md#sigmawatchnotready

      - alert: SigmawatchLagging
        # More than two minutes of work is waiting, whatever the feed's pace.
        expr: |
          sum by (job, instance) (sigmawatch_consumer_lag_records) > 100
          and
          sum by (job, instance) (sigmawatch_consumer_lag_records) > 120 * sum by (job, instance) (rate(sigmawatch_observations_total[5m]))
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: 'sigmawatch on {{ $labels.instance }} is {{ $value | humanize }} records behind, so alerts are late.'
          runbook: docs/runbook.md#sigmawatchlagging

      - alert: SigmawatchRejectingRecords
        expr: |
          sum by (monitor) (rate(sigmawatch_rejected_total[5m]))
          /
          (sum by (monitor) (rate(sigmawatch_rejected_total[5m])) + sum by (monitor) (rate(sigmawatch_observations_total[5m]))) > 0.05
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: 'Monitor {{ $labels.monitor }} rejects {{ $value | humanizePercentage }} of what it reads.'
          runbook: docs/runbook.md#sigmawatchrejectingrecords

      - alert: SigmawatchSeriesSilent
        # Only a series with a silent_after is due, and only until the daemon itself has missed it, which takes other series in its partition.
        # It is measured against the monitor's series in all partitions and not the clock, so a closed market is no silence.
        expr: |
          quantile by (monitor) (0.9, sigmawatch_last_observation_timestamp_seconds)
          - on (monitor) group_right
          max by (monitor, series) (sigmawatch_due_timestamp_seconds) > 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.series }} has fallen silent while the other series of {{ $labels.monitor }} go on.'
          runbook: docs/runbook.md#sigmawatchseriessilent

      - alert: SigmawatchMonitorSilent
        # A feed that stops raises FeedSilent. This rule is for one that has never begun, and only a silent_after that is a duration says when it should have.
        expr: |
          sum by (monitor) (sigmawatch_series) == 0
          and on (monitor)
          sigmawatch_silent_after_seconds < on (job, instance) group_left time() - process_start_time_seconds
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'Monitor {{ $labels.monitor }} receives no usable values.'
          runbook: docs/runbook.md#sigmawatchmonitorsilent

      - alert: SigmawatchSeriesScattered
        expr: sum by (monitor) (sigmawatch_series_scattered) > 0
        for: 15m
        labels:
          severity: warning
        annotations:
          summary: '{{ $value }} series of {{ $labels.monitor }} arrive in more than one partition.'
          runbook: docs/runbook.md#sigmawatchseriesscattered

      - alert: SigmawatchRecordsLost
        # increase() misses a loss that is found at start-up, before the first scrape. The long range keeps a gap in the scrapes from passing for that.
        expr: |
          increase(sigmawatch_lost_records_total[15m]) > 0
          or
          (sigmawatch_lost_records_total > 0 unless last_over_time(sigmawatch_lost_records_total[1d] offset 15m))
        labels:
          severity: warning
        annotations:
          summary: 'Kafka deleted records of {{ $labels.topic }} before sigmawatch read them.'
          runbook: docs/runbook.md#sigmawatchrecordslost

      - alert: SigmawatchCheckpointStale
        expr: max by (job, instance) (sigmawatch_checkpoint_age_seconds) > 600
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'sigmawatch on {{ $labels.instance }} has not saved its state for {{ $value | humanizeDuration }}.'
          runbook: docs/runbook.md#sigmawatchcheckpointstale

      - alert: SigmawatchSinkFailing
        # The second part covers a receiver that has asked for a long wait.
        expr: |
          increase(sigmawatch_sink_failures_total[5m]) > 0
          or
          (sigmawatch_sink_outbox_events > 0 and increase(sigmawatch_sink_delivered_total[5m]) == 0)
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: 'sigmawatch on {{ $labels.instance }} cannot deliver to its {{ $labels.sink }} sink.'
          runbook: docs/runbook.md#sigmawatchsinkfailing

      - alert: SigmawatchEventsDropped
        expr: |
          increase(sigmawatch_sink_dropped_total[15m]) > 0
          or
          (sigmawatch_sink_dropped_total > 0 unless last_over_time(sigmawatch_sink_dropped_total[1d] offset 15m))
        labels:
          severity: critical
        annotations:
          summary: 'Events for the {{ $labels.sink }} sink on {{ $labels.instance }} were dropped.'
          runbook: docs/runbook.md#sigmawatcheventsdropped

      - alert: SigmawatchReloadFailed
        expr: sigmawatch_config_last_reload_successful == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: 'sigmawatch on {{ $labels.instance }} refused its new configuration and runs on the old one.'
          runbook: docs/runbook.md#sigmawatchreloadfailed
