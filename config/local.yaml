# Embedded Kafka and Flink on loopback, as with no config at all, but with more to show.
flink:
  parallelism.default: 2
  execution.checkpointing.interval: 10s
http:
  port: 8080
logging:
  level: warn
