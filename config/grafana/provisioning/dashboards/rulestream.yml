apiVersion: 1

# The dashboard lies beside this file, so one mount of the provisioning folder brings it all.
providers:
  - name: Rulestream
    type: file
    options:
      path: /etc/grafana/provisioning/dashboards
