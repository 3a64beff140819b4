global:
  scrape_interval: 10s
  evaluation_interval: 10s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: rulestream
    static_configs:
      - targets: ["monitor:8080"]
    # Beyond loopback, /metrics needs the token. The file holds the config's http.token.
    authorization:
      type: Bearer
      credentials_file: /run/secrets/rulestream_token
