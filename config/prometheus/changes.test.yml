# promtool test rules config/prometheus/changes.test.yml
rule_files: [changes.rules.yml]
evaluation_interval: 1m
tests:
  - name: an incident seen in one scrape is held for six minutes
    interval: 1m
    input_series:
      - { series: 'sigmawatch_incident_open{monitor="fx",series="EUR/USD",kind="variance",direction="up"}', values: _ _ 1 stale }
    alert_rule_test:
      - { eval_time: 1m, alertname: SeriesChanged, exp_alerts: [] }
      - eval_time: 7m
        alertname: SeriesChanged
        exp_alerts:
          - exp_labels: { monitor: fx, series: EUR/USD, kind: variance, direction: up, severity: warning }
            exp_annotations:
              summary: 'EUR/USD: variance is up.'
              page_url: http://localhost:9797/series?monitor=fx&series=EUR%2FUSD
              runbook: docs/runbook.md#serieschanged
      - { eval_time: 9m, alertname: SeriesChanged, exp_alerts: [] }

  - name: an incident that moves to another instance stays one alert
    interval: 1m
    input_series:
      - { series: 'sigmawatch_incident_open{instance="a",monitor="plant",series="flow",kind="flatline"}', values: 1 1 1 stale }
      - { series: 'sigmawatch_incident_open{instance="b",monitor="plant",series="flow",kind="flatline"}', values: _ _ _ _ 1 1 }
    alert_rule_test:
      - eval_time: 5m
        alertname: SeriesChanged
        exp_alerts:
          - exp_labels: { monitor: plant, series: flow, kind: flatline, severity: warning }
            exp_annotations:
              summary: 'flow: flatline.'
              page_url: http://localhost:9797/series?monitor=plant&series=flow
              runbook: docs/runbook.md#serieschanged

  - name: a successor is an alert of its own
    interval: 1m
    input_series:
      - { series: 'sigmawatch_incident_open{monitor="plant",series="flow",kind="variance",direction="up"}', values: 1 1 stale }
      - { series: 'sigmawatch_incident_open{monitor="plant",series="flow",kind="variance",direction="up",sigmawatch_escalation="1"}', values: _ _ 1x10 }
    alert_rule_test:
      - eval_time: 10m
        alertname: SeriesChanged
        exp_alerts:
          - exp_labels: { monitor: plant, series: flow, kind: variance, direction: up, sigmawatch_escalation: "1", severity: warning }
            exp_annotations:
              summary: 'flow: variance is up.'
              page_url: http://localhost:9797/series?monitor=plant&series=flow
              runbook: docs/runbook.md#serieschanged

  - name: a feed that stops is one alert for its monitor
    interval: 1m
    input_series:
      - { series: 'sigmawatch_feed_silent{instance="a",monitor="plant"}', values: 0 0 1 1 0x10 }
      - { series: 'sigmawatch_feed_silent{instance="b",monitor="plant"}', values: 0 0 1 1 0x10 }
    alert_rule_test:
      - { eval_time: 1m, alertname: FeedSilent, exp_alerts: [] }
      - eval_time: 3m
        alertname: FeedSilent
        exp_alerts:
          - exp_labels: { monitor: plant, severity: warning }
            exp_annotations:
              summary: Monitor plant has received no value for longer than its silent_after.
              runbook: docs/runbook.md#feedsilent
      - { eval_time: 10m, alertname: FeedSilent, exp_alerts: [] }
