# Goes in Grafana's provisioning/dashboards folder, with dashboard.json in the folder named below.
apiVersion: 1
providers:
  - name: sigmawatch
    type: file
    options:
      path: /etc/grafana/dashboards
