# Trades such as {"symbol": "ACME", "price": "101.25", "ts": 1735689600000}, keyed by symbol.
# Start as many instances as the topic has partitions: their state is in Kafka. See docs/trades/markets.md.
kafka:
  bootstrap_servers: ${KAFKA_BROKERS:-localhost:9092}
  group_id: sigmawatch-market
  start_from: latest

state:
  store: kafka
  topic: sigmawatch-market-state

monitors:
  - name: prices
    topic: ticks
    fields: { series: symbol, value: price, time: ts }
    interval: 1m                 # one price a minute, however many trades there are
    aggregate: last              # or extreme, to see a dip that is over within the minute
    transform: log-return
    profile: returns
    season: 1d                   # the open and the close are always louder than midday
    timezone: America/New_York
    false_alarm_every: 30d
    across_series: 5000          # one false page a month for the whole market
    page_for: { directions: [up], min_ratio: 2 }
    silent_after: auto           # nights and weekends are no silence
    forget_after: 30d

sinks:
  kafka: { topic: sigmawatch-events }
  alertmanager: { urls: ["${ALERTMANAGER_URL:-http://localhost:9093}"] }
