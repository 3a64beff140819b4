# For the job and the monitor in docker-compose.yml. Only ports on the host's loopback lead in.
kafka:
  bootstrap.servers: kafka:19092
flink:
  parallelism.default: 4
http:
  host: 0.0.0.0
  token: ${env:RULESTREAM_TOKEN}
