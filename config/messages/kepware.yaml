# Kepware's IoT Gateway: an array of readings with a quality flag.
# Try it: sigmawatch inspect config/messages/kepware.txt --config config/messages/kepware.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: plant
    topic: kepware
    fields:
      series: values[].id
      value: values[].v
      time: values[].t
      quality: values[].q
    missing_values: [-9999]
