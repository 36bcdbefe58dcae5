# Two instances behind one address. This manifest has not been run on a cluster.
#   kubectl create secret generic sigmawatch --from-literal=token="$(openssl rand -hex 24)"
#   kubectl apply -f config/deploy/kubernetes.yml
apiVersion: v1
kind: ConfigMap
metadata: { name: sigmawatch }
data:
  sigmawatch.yaml: |
    kafka: { bootstrap_servers: "kafka:9092", group_id: sigmawatch }
    http:
      listen: 0.0.0.0:9797
      token: ${SIGMAWATCH_TOKEN}
      external_url: https://sigmawatch.example.com
      peer_url: http://${POD_IP}:9797
    state: { store: kafka }
    monitors:
      - name: readings
        topic: readings
        groups: [{ name: all, series: "*" }]
    sinks:
      alertmanager: { urls: ["http://alertmanager:9093"] }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: sigmawatch }
spec:
  replicas: 2
  # An old instance exits when it inherits a partition that a newer release has saved.
  strategy: { type: Recreate }
  selector: { matchLabels: { app: sigmawatch } }
  template:
    metadata: { labels: { app: sigmawatch } }
    spec:
      terminationGracePeriodSeconds: 70
      containers:
        - name: sigmawatch
          # Build it from the Dockerfile, and push it to your registry.
          image: sigmawatch
          args: [run, --config, /etc/sigmawatch/sigmawatch.yaml, --watch-config]
          env:
            - { name: SIGMAWATCH_TOKEN, valueFrom: { secretKeyRef: { name: sigmawatch, key: token } } }
            - { name: POD_IP, valueFrom: { fieldRef: { fieldPath: status.podIP } } }
          ports: [{ name: http, containerPort: 9797 }]
          livenessProbe: { httpGet: { path: /-/healthy, port: http }, timeoutSeconds: 5 }
          readinessProbe: { httpGet: { path: /-/ready, port: http }, timeoutSeconds: 5 }
          # The whole folder, since a file that is mounted with subPath is never updated.
          volumeMounts: [{ name: config, mountPath: /etc/sigmawatch, readOnly: true }]
      volumes: [{ name: config, configMap: { name: sigmawatch } }]
---
apiVersion: v1
kind: Service
metadata: { name: sigmawatch }
spec:
  selector: { app: sigmawatch }
  ports: [{ name: http, port: 80, targetPort: http }]
  # No instance is ready in an outage of Kafka, and that is when the page must say so.
  publishNotReadyAddresses: true
