# OPC UA PubSub: an object keyed by tag. The key that * stands for ends the series' name.
# Try it: sigmawatch inspect config/messages/opc-ua.txt --config config/messages/opc-ua.yaml
kafka:
  bootstrap_servers: localhost:9092
monitors:
  - name: plant
    topic: opcua
    fields:
      series: PublisherId
      value: Messages[].Payload.*.Value
      time: Messages[].Payload.*.SourceTimestamp
    where: { MessageType: ua-data }
