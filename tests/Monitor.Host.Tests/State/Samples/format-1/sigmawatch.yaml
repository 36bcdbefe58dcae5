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
sinks:
  kafka: { topic: events }
  webhook: { url: "${SAMPLE_WEBHOOK:-https://example.com/hook}" }
