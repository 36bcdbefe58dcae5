# Measurements such as {"series": "pump-1.pressure", "value": 4.2, "time": "2025-01-01T00:00:00Z"}, keyed by machine.
# One instance, with its state in a file. See docs/trades/machines.md.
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
      - series: "*.vibration"    # a quieter bearing wakes nobody, and neither does one that stands
        page_for: { directions: [up] }
        only_while: { series: "{1}.current", above: 0.1, settle: 5m }
      - series: "*.energy"       # a meter's total
        transform: rate
      - series: "pump-*.*"       # the first match counts, so this is for the pumps' other series
        only_while: { series: "pump-{1}.current", above: 0.1, settle: 5m }

sinks:
  stdout: true
  file: { path: events.jsonl }
