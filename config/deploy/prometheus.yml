# Prometheus for compose.yml. Changes reach Alertmanager through the daemon's own sink, so only the health rules are loaded.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [../prometheus/health.rules.yml]

alerting:
  alertmanagers:
    - static_configs:
        - targets: [alertmanager:9093]

scrape_configs:
  - job_name: sigmawatch
    static_configs:
      - targets: [sigmawatch:9797]
