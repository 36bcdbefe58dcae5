# Coinbase's market trades: arrays within arrays.
# Try it: sigmawatch inspect config/messages/coinbase-trades.txt --config config/messages/coinbase-trades.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: trades
    topic: coinbase-trades
    fields:
      series: events[].trades[].product_id
      value: events[].trades[].price
      time: events[].trades[].time
    where: { channel: market_trades }
    transform: log-return
    profile: returns
