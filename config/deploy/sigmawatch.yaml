# sigmawatch for compose.yml. It reads records such as {"series": "pump-1", "value": 4.2}.
kafka:
  bootstrap_servers: kafka:19092
  group_id: sigmawatch
http:
  listen: 0.0.0.0:9797
  external_url: http://localhost:9797
state:
  path: /var/lib/sigmawatch/state.db
monitors:
  - name: readings
    topic: readings
    silent_after: auto
sinks:
  stdout: true
  alertmanager: { urls: [http://alertmanager:9093], external_url: http://localhost:9093 }
