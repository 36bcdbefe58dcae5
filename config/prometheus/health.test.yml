# promtool test rules config/prometheus/health.test.yml
rule_files: [health.rules.yml]
evaluation_interval: 1m
tests:
  - name: an instance that stops answering
    interval: 1m
    input_series:
      - { series: 'up{job="sigmawatch",instance="a"}', values: 1 1 0x10 }
      - { series: 'up{job="sigmawatch",instance="b"}', values: 1x12 }
    alert_rule_test:
      - { eval_time: 3m, alertname: SigmawatchDown, exp_alerts: [] }
      - eval_time: 5m
        alertname: SigmawatchDown
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, severity: critical }
            exp_annotations:
              summary: sigmawatch on a does not answer, so changes may go unnoticed.
              runbook: docs/runbook.md#sigmawatchdown

  - name: no instance is scraped at all
    interval: 1m
    input_series:
      - { series: 'up{job="other"}', values: 1x10 }
    alert_rule_test:
      - eval_time: 5m
        alertname: SigmawatchDown
        exp_alerts:
          - exp_labels: { job: sigmawatch, severity: critical }
            exp_annotations:
              summary: sigmawatch does not answer, so changes may go unnoticed.
              runbook: docs/runbook.md#sigmawatchdown

  - name: a lasting loss of Kafka, but not a blip
    interval: 1m
    input_series:
      - { series: 'sigmawatch_kafka_connected{job="sigmawatch",instance="a"}', values: 1 0x10 }
      - { series: 'sigmawatch_kafka_connected{job="sigmawatch",instance="b"}', values: 1x5 0 0 1x5 }
    alert_rule_test:
      - eval_time: 3m
        alertname: SigmawatchDisconnected
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, severity: critical }
            exp_annotations:
              summary: sigmawatch on a cannot reach Kafka.
              runbook: docs/runbook.md#sigmawatchdisconnected

  - name: an instance that cannot read or keeps restarting, within the five minutes that its alerts last, but not a rebalance or an outage that has its own alert
    interval: 1m
    input_series:
      - { series: 'sigmawatch_ready{job="sigmawatch",instance="blind"}', values: 1 0x10 }
      - { series: 'sigmawatch_ready{job="sigmawatch",instance="restarting"}', values: 1 stale 0 stale 0 stale 0 }
      - { series: 'up{job="sigmawatch",instance="restarting"}', values: 1 0 1 0 1 0 1 }
      - { series: 'sigmawatch_ready{job="sigmawatch",instance="rebalancing"}', values: 1 1 1 0 0 1 1 }
      - { series: 'sigmawatch_ready{job="sigmawatch",instance="cut-off"}', values: 1 0x10 }
      - { series: 'sigmawatch_kafka_connected{job="sigmawatch",instance="cut-off"}', values: 1 0x10 }
    alert_rule_test:
      - eval_time: 4m
        alertname: SigmawatchNotReady
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: blind, severity: critical }
            exp_annotations:
              summary: sigmawatch on blind cannot read all of its input, so changes may go unnoticed.
              runbook: docs/runbook.md#sigmawatchnotready
          - exp_labels: { job: sigmawatch, instance: restarting, severity: critical }
            exp_annotations:
              summary: sigmawatch on restarting cannot read all of its input, so changes may go unnoticed.
              runbook: docs/runbook.md#sigmawatchnotready

  - name: a gap in the scrapes does not bring old losses back
    interval: 1m
    input_series:
      - { series: 'sigmawatch_lost_records_total{topic="t"}', values: 40x29 stale 40x30 }
      - { series: 'sigmawatch_sink_dropped_total{sink="webhook"}', values: 3x29 stale 3x30 }
    alert_rule_test:
      - { eval_time: 45m, alertname: SigmawatchRecordsLost, exp_alerts: [] }
      - { eval_time: 45m, alertname: SigmawatchEventsDropped, exp_alerts: [] }

  - name: the same lag is long on a slow feed and short on a fast one
    interval: 1m
    input_series:
      - { series: 'sigmawatch_consumer_lag_records{job="sigmawatch",instance="a",topic="t",partition="0"}', values: 5000x20 }
      - { series: 'sigmawatch_observations_total{job="sigmawatch",instance="a",monitor="m"}', values: 0+60x20 }
      - { series: 'sigmawatch_consumer_lag_records{job="sigmawatch",instance="b",topic="t",partition="1"}', values: 5000x20 }
      - { series: 'sigmawatch_observations_total{job="sigmawatch",instance="b",monitor="m"}', values: 0+600000x20 }
    alert_rule_test:
      - eval_time: 15m
        alertname: SigmawatchLagging
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, severity: warning }
            exp_annotations:
              summary: sigmawatch on a is 5k records behind, so alerts are late.
              runbook: docs/runbook.md#sigmawatchlagging

  - name: one record in five is rejected, but not one in a thousand
    interval: 1m
    input_series:
      - { series: 'sigmawatch_rejected_total{monitor="bad",reason="malformed"}', values: 0+25x20 }
      - { series: 'sigmawatch_observations_total{monitor="bad"}', values: 0+100x20 }
      - { series: 'sigmawatch_rejected_total{monitor="good",reason="malformed"}', values: 0+1x20 }
      - { series: 'sigmawatch_observations_total{monitor="good"}', values: 0+1000x20 }
    alert_rule_test:
      - eval_time: 15m
        alertname: SigmawatchRejectingRecords
        exp_alerts:
          - exp_labels: { monitor: bad, severity: warning }
            exp_annotations:
              summary: Monitor bad rejects 20% of what it reads.
              runbook: docs/runbook.md#sigmawatchrejectingrecords

  - name: one series stops, but not a whole market that closes, an hourly series or one without silent_after
    interval: 1m
    input_series:
      - { series: 'sigmawatch_last_observation_timestamp_seconds{monitor="plant",series="flow"}', values: 0+60x40 }
      - { series: 'sigmawatch_last_observation_timestamp_seconds{monitor="plant",series="heat"}', values: 0x40 }
      - { series: 'sigmawatch_last_observation_timestamp_seconds{monitor="market",series="A"}', values: 0x40 }
      - { series: 'sigmawatch_last_observation_timestamp_seconds{monitor="market",series="B"}', values: 30x40 }
      - { series: 'sigmawatch_last_observation_timestamp_seconds{monitor="plant",series="hourly"}', values: 0x40 }
      - { series: 'sigmawatch_last_observation_timestamp_seconds{monitor="plant",series="unruled"}', values: 0x40 }
      - { series: 'sigmawatch_due_timestamp_seconds{monitor="plant",series="flow"}', values: 900+60x40 }
      - { series: 'sigmawatch_due_timestamp_seconds{monitor="plant",series="heat"}', values: 900x40 }
      - { series: 'sigmawatch_due_timestamp_seconds{monitor="plant",series="hourly"}', values: 7200x40 }
      - { series: 'sigmawatch_due_timestamp_seconds{monitor="market",series="A"}', values: 900x40 }
      - { series: 'sigmawatch_due_timestamp_seconds{monitor="market",series="B"}', values: 930x40 }
    alert_rule_test:
      - { eval_time: 15m, alertname: SigmawatchSeriesSilent, exp_alerts: [] }
      - eval_time: 30m
        alertname: SigmawatchSeriesSilent
        exp_alerts:
          - exp_labels: { monitor: plant, series: heat, severity: warning }
            exp_annotations:
              summary: heat has fallen silent while the other series of plant go on.
              runbook: docs/runbook.md#sigmawatchseriessilent

  - name: a monitor never begins, but not one without silent_after or one whose partitions are all on another instance
    interval: 1m
    input_series:
      - { series: 'process_start_time_seconds{job="sigmawatch",instance="a"}', values: 0x130 }
      - { series: 'sigmawatch_series{job="sigmawatch",instance="a",monitor="dead"}', values: 0x130 }
      - { series: 'sigmawatch_series{job="sigmawatch",instance="a",monitor="unruled"}', values: 0x130 }
      - { series: 'sigmawatch_series{job="sigmawatch",instance="a",monitor="alive"}', values: 0x130 }
      - { series: 'sigmawatch_series{job="sigmawatch",instance="b",monitor="alive"}', values: 5x130 }
      - { series: 'sigmawatch_silent_after_seconds{job="sigmawatch",instance="a",monitor="dead"}', values: 7200x130 }
      - { series: 'sigmawatch_silent_after_seconds{job="sigmawatch",instance="a",monitor="alive"}', values: 7200x130 }
    alert_rule_test:
      - { eval_time: 2h, alertname: SigmawatchMonitorSilent, exp_alerts: [] }
      - eval_time: 2h10m
        alertname: SigmawatchMonitorSilent
        exp_alerts:
          - exp_labels: { monitor: dead, severity: warning }
            exp_annotations:
              summary: Monitor dead receives no usable values.
              runbook: docs/runbook.md#sigmawatchmonitorsilent

  - name: series in several partitions
    interval: 1m
    input_series:
      - { series: 'sigmawatch_series_scattered{monitor="m"}', values: 3x20 }
      - { series: 'sigmawatch_series_scattered{monitor="keyed"}', values: 0x20 }
    alert_rule_test:
      - eval_time: 16m
        alertname: SigmawatchSeriesScattered
        exp_alerts:
          - exp_labels: { monitor: m, severity: warning }
            exp_annotations:
              summary: 3 series of m arrive in more than one partition.
              runbook: docs/runbook.md#sigmawatchseriesscattered

  - name: a loss before the first scrape and a later one, each for a while
    interval: 1m
    input_series:
      - { series: 'sigmawatch_lost_records_total{topic="t"}', values: 40x29 90x30 }
    alert_rule_test:
      - eval_time: 1m
        alertname: SigmawatchRecordsLost
        exp_alerts:
          - exp_labels: { topic: t, severity: warning }
            exp_annotations:
              summary: Kafka deleted records of t before sigmawatch read them.
              runbook: docs/runbook.md#sigmawatchrecordslost
      - { eval_time: 20m, alertname: SigmawatchRecordsLost, exp_alerts: [] }
      - eval_time: 35m
        alertname: SigmawatchRecordsLost
        exp_alerts:
          - exp_labels: { topic: t, severity: warning }
            exp_annotations:
              summary: Kafka deleted records of t before sigmawatch read them.
              runbook: docs/runbook.md#sigmawatchrecordslost
      - { eval_time: 55m, alertname: SigmawatchRecordsLost, exp_alerts: [] }

  - name: state that is not saved
    interval: 1m
    input_series:
      - { series: 'sigmawatch_checkpoint_age_seconds{job="sigmawatch",instance="a",topic="t",partition="0"}', values: 0+60x20 }
      - { series: 'sigmawatch_checkpoint_age_seconds{job="sigmawatch",instance="b",topic="t",partition="1"}', values: 25x20 }
    alert_rule_test:
      - { eval_time: 12m, alertname: SigmawatchCheckpointStale, exp_alerts: [] }
      - eval_time: 20m
        alertname: SigmawatchCheckpointStale
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, severity: warning }
            exp_annotations:
              summary: sigmawatch on a has not saved its state for 20m 0s.
              runbook: docs/runbook.md#sigmawatchcheckpointstale

  - name: a sink that keeps failing, but not one that fails once
    interval: 1m
    input_series:
      - { series: 'sigmawatch_sink_failures_total{job="sigmawatch",instance="a",sink="alertmanager"}', values: 0+2x20 }
      - { series: 'sigmawatch_sink_failures_total{job="sigmawatch",instance="a",sink="webhook"}', values: 0 0 1x18 }
    alert_rule_test:
      - eval_time: 13m
        alertname: SigmawatchSinkFailing
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, sink: alertmanager, severity: critical }
            exp_annotations:
              summary: sigmawatch on a cannot deliver to its alertmanager sink.
              runbook: docs/runbook.md#sigmawatchsinkfailing

  - name: events that wait while nothing is delivered, but not a busy sink
    interval: 1m
    input_series:
      - { series: 'sigmawatch_sink_outbox_events{job="sigmawatch",instance="a",sink="webhook"}', values: 4x20 }
      - { series: 'sigmawatch_sink_delivered_total{job="sigmawatch",instance="a",sink="webhook"}', values: 9x20 }
      - { series: 'sigmawatch_sink_outbox_events{job="sigmawatch",instance="a",sink="file"}', values: 4x20 }
      - { series: 'sigmawatch_sink_delivered_total{job="sigmawatch",instance="a",sink="file"}', values: 0+9x20 }
    alert_rule_test:
      - eval_time: 13m
        alertname: SigmawatchSinkFailing
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, sink: webhook, severity: critical }
            exp_annotations:
              summary: sigmawatch on a cannot deliver to its webhook sink.
              runbook: docs/runbook.md#sigmawatchsinkfailing

  - name: a dropped event
    interval: 1m
    input_series:
      - { series: 'sigmawatch_sink_dropped_total{job="sigmawatch",instance="a",sink="webhook"}', values: 0x20 1x30 }
    alert_rule_test:
      - { eval_time: 10m, alertname: SigmawatchEventsDropped, exp_alerts: [] }
      - eval_time: 22m
        alertname: SigmawatchEventsDropped
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, sink: webhook, severity: critical }
            exp_annotations:
              summary: Events for the webhook sink on a were dropped.
              runbook: docs/runbook.md#sigmawatcheventsdropped
      - { eval_time: 45m, alertname: SigmawatchEventsDropped, exp_alerts: [] }

  - name: a refused configuration
    interval: 1m
    input_series:
      - { series: 'sigmawatch_config_last_reload_successful{job="sigmawatch",instance="a"}', values: 1 0x10 }
      - { series: 'sigmawatch_config_last_reload_successful{job="sigmawatch",instance="b"}', values: 1x11 }
    alert_rule_test:
      - eval_time: 7m
        alertname: SigmawatchReloadFailed
        exp_alerts:
          - exp_labels: { job: sigmawatch, instance: a, severity: warning }
            exp_annotations:
              summary: sigmawatch on a refused its new configuration and runs on the old one.
              runbook: docs/runbook.md#sigmawatchreloadfailed
