# Pages for changes through Prometheus. Load this file only if sinks.alertmanager is not set,
# or each change has two senders. See docs/alerting.md.
groups:
  - name: sigmawatch-changes
    rules:
      - alert: SeriesChanged
        # The range holds a short incident past Alertmanager's group_interval and bridges a restart.
        # Leaving out the instance keeps the alert the same when its partition moves.
        # Trouble that grows much worse has another sigmawatch_escalation, and so notifies again.
        expr: max by (monitor, series, kind, direction, sigmawatch_escalation) (max_over_time(sigmawatch_incident_open[6m])) == 1
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.series }}: {{ $labels.kind }}{{ with $labels.direction }} is {{ . }}{{ end }}.'
          # Put the daemon's http.external_url here.
          page_url: 'http://localhost:9797/series?monitor={{ urlquery $labels.monitor }}&series={{ urlquery $labels.series }}'
          runbook: docs/runbook.md#serieschanged

      - alert: FeedSilent
        # Only a monitor whose silent_after is a duration has this metric. The range bridges a restart.
        expr: max by (monitor) (max_over_time(sigmawatch_feed_silent[6m])) == 1
        labels:
          severity: warning
        annotations:
          summary: 'Monitor {{ $labels.monitor }} has received no value for longer than its silent_after.'
          runbook: docs/runbook.md#feedsilent
