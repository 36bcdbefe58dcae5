# A trial stack on one machine, reachable from that machine alone:
#   docker compose -f config/deploy/compose.yml up --build
name: sigmawatch

services:
  kafka:
    image: apache/kafka:4.0.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: HOST://:9092,INTERNAL://:19092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: HOST://localhost:9092,INTERNAL://kafka:19092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: HOST:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0

  topics:
    image: apache/kafka:4.0.0
    depends_on: [kafka]
    restart: on-failure
    command: /opt/kafka/bin/kafka-topics.sh --bootstrap-server kafka:19092 --create --if-not-exists --topic readings --partitions 4

  sigmawatch:
    build: ../..
    depends_on:
      topics: { condition: service_completed_successfully }
    restart: unless-stopped
    stop_grace_period: 60s
    ports: ["127.0.0.1:9797:9797"]
    volumes:
      - ./sigmawatch.yaml:/etc/sigmawatch/sigmawatch.yaml:ro
      - state:/var/lib/sigmawatch

  prometheus:
    image: prom/prometheus:v3.5.0
    command: [--config.file=/config/deploy/prometheus.yml, --storage.tsdb.path=/prometheus]
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/config/deploy/prometheus.yml:ro
      - ../prometheus:/config/prometheus:ro

  alertmanager:
    image: prom/alertmanager:v0.28.1
    ports: ["127.0.0.1:9093:9093"]
    volumes:
      - ../alertmanager/alertmanager.yml:/etc/alertmanager/alertmanager.yml:ro
      - ../alertmanager/sigmawatch.tmpl:/etc/alertmanager/sigmawatch.tmpl:ro

  grafana:
    image: grafana/grafana:12.1.0
    ports: ["127.0.0.1:3000:3000"]
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/sigmawatch.json
    volumes:
      - ../grafana/datasources.yml:/etc/grafana/provisioning/datasources/sigmawatch.yml:ro
      - ../grafana/dashboards.yml:/etc/grafana/provisioning/dashboards/sigmawatch.yml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/sigmawatch.json:ro

volumes:
  state:
