# A line of CSV in each record, or several.
# Try it: sigmawatch inspect config/messages/csv.txt --config config/messages/csv.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: meters
    topic: meters
    format: csv
    columns: [time, meter, power]
    separator: semicolon
    decimal: comma
    fields: { series: meter, value: power }
    timezone: Europe/Berlin
