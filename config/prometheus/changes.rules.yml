# Pages for changes through Prometheus. Load this file only if sinks.alertmanager is not set,
# or each change has two senders. See docs/alerting.md.
groups:
  - name: sigmawatch-changes
    rules:
      - alert: SeriesChanged
        # The range holds a short incident past Alertmanager's group_interval and bridges a restart.
        # Leaving out the instance keeps the alert the same when its partition moves.
        expr: max by (monitor, series, kind, direction) (max_over_time(sigmawatch_incident_open[6m])) == 1
        labels:
          severity: warning
        annotations:
          summary: '{{ $labels.series }}: {{ $labels.kind }}{{ with $labels.direction }} is {{ . }}{{ end }}.'
          # Put the daemon's http.external_url here.
          page_url: 'http://localhost:9797/series?monitor={{ urlquery $labels.monitor }}&series={{ urlquery $labels.series }}'
          runbook: docs/runbook.md#serieschanged
