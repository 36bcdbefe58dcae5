# Binance trades. Keys are matched by case: T is the trade's time, t its number.
# Try it: sigmawatch inspect config/messages/binance.txt --config config/messages/binance.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: trades
    topic: binance-trades
    fields: { series: data.s, value: data.p, time: data.T }   # s, p and T on a single stream
    interval: 1s
    transform: log-return
    profile: returns
