kafka: { bootstrap_servers: "${SAMPLE_BROKER:-localhost:9092}", properties: { group.protocol: consumer } }
http: { listen: 127.0.0.1:0 }
state: { store: "${SAMPLE_STORE:-sqlite}", path: state.db, topic: state }
monitors:
  - name: plant
    topic: sensors
  - name: prices
    topic: ticks
    repartition_topic: gathered
    interval: 2s
    aggregate: mean
    transform: log-return
    profile: returns
    season: 5m
    timezone: America/New_York
  - name: works
    topic: works
    silent_after: auto
    maintenance: [{ from: 2025-01-01, to: 2026-01-01, series: serviced }]
    overrides: [{ series: counter, transform: rate }]
sinks:
  kafka: { topic: events }
  webhook: { url: "${SAMPLE_WEBHOOK:-https://example.com/hook}" }
