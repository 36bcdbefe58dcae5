# A route for sigmawatch's alerts. Merge it into your own configuration, or use it as it is with your receiver.
templates: [sigmawatch.tmpl]

route:
  receiver: on-call
  # Each series that pages alone, and each upset, is a notification of its own. So new trouble never hides in an old message.
  # Give monitors with many series `groups`. Without them a storm is one notification a series, unless you take `series` out here.
  group_by: [alertname, monitor, series, sigmawatch_upset]
  group_wait: 30s
  # Keep this below the time for which a short alert is held: six minutes by default.
  group_interval: 5m
  repeat_interval: 12h

receivers:
  - name: on-call
    # Replace this with the settings of one of the receivers below.
    webhook_configs:
      - url: http://localhost:5001/
        send_resolved: true

  - name: slack
    slack_configs:
      - api_url: https://hooks.slack.com/services/YOUR/WEBHOOK/PATH
        send_resolved: true
        title: '{{ template "sigmawatch.title" . }}'
        title_link: '{{ template "sigmawatch.link" . }}'
        text: '{{ template "sigmawatch.slack.text" . }}'
        fallback: '{{ template "sigmawatch.title" . }}'

  - name: pagerduty
    pagerduty_configs:
      - routing_key: YOUR-INTEGRATION-KEY
        description: '{{ template "sigmawatch.title" . }}'
        severity: '{{ template "sigmawatch.pagerduty.severity" . }}'
        client: sigmawatch
        client_url: '{{ template "sigmawatch.link" . }}'
        # The default for these two lists every label of every alert, without a limit.
        details:
          firing: '{{ template "sigmawatch.list" .Alerts.Firing }}'
          resolved: '{{ template "sigmawatch.list" .Alerts.Resolved }}'
