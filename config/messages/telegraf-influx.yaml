# Telegraf's default output. Each numeric field is a series, named by the measurement, its tags and the field.
# Try it: sigmawatch inspect config/messages/telegraf-influx.txt --config config/messages/telegraf-influx.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: boilers
    topic: telegraf
    format: influx
    where: { measurement: boiler }
    # Telegraf sets no key unless routing_tag is set, so a series scatters over partitions.
    repartition_topic: telegraf-by-series
