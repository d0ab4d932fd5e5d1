apiVersion: v1
kind: ConfigMap
metadata:
  name: settings
data:
  DAMQUAKE_HOST: 0.0.0.0
  DAMQUAKE_PORT: "50051"
  DAMQUAKE_OPERATIONS_PORT: "9090"
  # A container sees all the node's cores, so this must say how many it has been given.
  DAMQUAKE_THREADS: "1"
  DAMQUAKE_NATS_URL: nats://nats-0.nats:4222,nats://nats-1.nats:4222,nats://nats-2.nats:4222
  DAMQUAKE_NATS_USER: damquake
  DAMQUAKE_NATS_REPLICAS: "3"
  DAMQUAKE_NATS_CA_FILE: /tls/ca.crt
  DAMQUAKE_TLS_CA_FILE: /tls/ca.crt
  DAMQUAKE_TLS_CERT_FILE: /tls/tls.crt
  DAMQUAKE_TLS_KEY_FILE: /tls/tls.key
