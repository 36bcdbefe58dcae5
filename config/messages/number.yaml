# A bare number in each record. The key names the series and the record's timestamp is the time, so the sample is from kcat -J.
# Try it: sigmawatch inspect config/messages/number.txt --config config/messages/number.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: gauges
    topic: gauges
    format: number
