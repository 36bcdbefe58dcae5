# Coinbase's ticker: flat records among heartbeats.
# Try it: sigmawatch inspect config/messages/coinbase-ticker.txt --config config/messages/coinbase-ticker.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: prices
    topic: coinbase-ticker
    fields: { series: product_id, value: price, time: time }
    where: { type: ticker }
    transform: log-return
    profile: returns
