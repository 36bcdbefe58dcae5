# Measured parts such as {"part": "4711", "gauge": "bore", "value": 74.012, "time": "2025-01-01T06:00:00Z"}, keyed by gauge.
# The parts of one subgroup share their time. See docs/trades/production-lines.md.
kafka:
  bootstrap_servers: ${KAFKA_BROKERS:-localhost:9092}

state:
  path: sigmawatch-quality.db

monitors:
  - name: line
    topic: measurements
    fields: { series: [part, gauge] }   # each kind of part has its own series, so a changeover is no change
    profile: quality                    # a fault pages every time, and so does a shift of the mean
    subgroup: time                      # or a count, such as 5
    overrides:
      - series: 4711.bore
        limits: { low: 73.95, high: 74.05 }
      - series: "*.runout"              # a smaller runout wakes nobody
        limits: { high: 0.02 }
        page_for: { directions: [up] }

sinks:
  stdout: true
  file: { path: events.jsonl }
