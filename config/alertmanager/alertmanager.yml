# A route for sigmawatch's alerts. Merge it into your own configuration, or use it as it is with your receiver.
route:
  receiver: on-call
  # Without the series, so that a storm across a whole market is one notification.
  group_by: [alertname, monitor]
  group_wait: 30s
  # Keep this below the time for which a short alert is held: six minutes by default.
  group_interval: 5m
  repeat_interval: 12h

receivers:
  - name: on-call
    # Replace this with your pagerduty_configs, slack_configs or email_configs.
    webhook_configs:
      - url: http://localhost:5001/
        send_resolved: true
