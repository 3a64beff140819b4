# Your own brokers, over TLS with SASL. Secrets come from the environment.
kafka:
  bootstrap.servers: ${env:KAFKA_BROKERS}
  security.protocol: SASL_SSL
  sasl.mechanism: ${env:KAFKA_SASL_MECHANISM}
  sasl.jaas.config: ${env:KAFKA_JAAS_CONFIG}
  ssl.truststore.type: PEM
  ssl.truststore.location: ${env:KAFKA_CA_FILE}
http:
  token: ${env:RULESTREAM_TOKEN}
