# Rows of a database table through Debezium. Leave out 'payload.' where the converter sends no schemas.
# Try it: sigmawatch inspect config/messages/debezium.txt --config config/messages/debezium.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: readings
    topic: plant.public.readings
    fields: { series: payload.after.sensor, value: payload.after.reading, time: payload.after.taken_at }
    where: { payload.op: [c, r, u] }   # not deletions
    # The key is the row's, not the sensor's.
    repartition_topic: readings-by-series
