# Telegraf's JSON output, with several value fields in a record.
# Try it: sigmawatch inspect config/messages/telegraf-json.txt --config config/messages/telegraf-json.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: boilers
    topic: telegraf
    fields:
      series: [name, tags.unit]
      value: [fields.temp, fields.rpm]   # fields.* takes all that are numbers
      time: timestamp
    repartition_topic: telegraf-by-series
