# Measurements such as {"series": "pump-1.pressure", "value": 4.2, "time": "2025-01-01T00:00:00Z"}, keyed by series.
# One instance, with its state in a file.
kafka:
  bootstrap_servers: ${KAFKA_BROKERS:-localhost:9092}

state:
  path: sigmawatch.db

monitors:
  - name: plant
    topic: sensors
    missing_values: [-9999]
    exclude: ["*.setpoint"]
    false_alarm_every: 4y
    accept_after: 12h
    silent_after: 15m            # a sensor that stops, or the whole feed
    overrides:
      - series: "*.vibration"    # a quieter bearing wakes nobody
        page_for: { directions: [up] }

sinks:
  stdout: true
  file: { path: events.jsonl }
