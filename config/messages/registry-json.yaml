# JSON from a schema registry's serializer. The five bytes before each record are passed over, so no registry is asked.
# Try it: sigmawatch inspect config/messages/registry-json.txt --config config/messages/registry-json.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: sensors
    topic: sensors
    fields: { series: sensor, value: reading, time: taken_at }
