# Avro through a schema registry. A sample for inspect is the records as JSON.
# Try it: sigmawatch inspect config/messages/avro.txt --config config/messages/avro.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: sensors
    topic: sensors
    format: avro
    schema_registry:
      url: http://localhost:8081
      # username: sigmawatch
      # password: ${REGISTRY_PASSWORD}
    fields: { series: sensor, value: reading, time: taken_at }
