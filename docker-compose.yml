# The six services and NATS. docs/operations.md says how to set the three secrets.
name: damquake

x-image: &image
  image: damquake
  pull_policy: never
  restart: unless-stopped
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-environment: &environment
  DAMQUAKE_HOST: 0.0.0.0
  DAMQUAKE_OPERATIONS_PORT: "9090"
  DAMQUAKE_NATS_URL: nats://nats:4222
  DAMQUAKE_NATS_USER: damquake
  DAMQUAKE_NATS_PASSWORD: ${DAMQUAKE_NATS_PASSWORD:?choose a password for NATS}
  DAMQUAKE_SERVICE_TOKEN: ${DAMQUAKE_SERVICE_TOKEN:?choose a token for the services}

x-service: &service
  <<: *image
  environment: *environment
  stop_grace_period: 30s
  depends_on:
    nats: {condition: service_healthy}
  healthcheck:
    test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:9090/readyz')"]
    interval: 10s
    timeout: 5s
    start_period: 60s

services:
  nats:
    <<: *image
    build: {context: ., dockerfile: deploy/Dockerfile}
    command: [nats-server, --config, /etc/damquake/nats.conf]
    environment:
      # NATS reads the variable as configuration, so the text needs quotes of its own.
      NATS_PASSWORD: '"${DAMQUAKE_NATS_PASSWORD:?choose a password for NATS}"'
    volumes: ["jobs:/data"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as web; web.urlopen('http://127.0.0.1:8222/healthz')"]
      interval: 5s
      timeout: 5s
      start_period: 60s

  sources:
    <<: *service
    command: [damquake, serve, sources]

  ground-motion:
    <<: *service
    command: [damquake, serve, ground-motion]
    # It stays for the jobs that have pinned a release which no other replica offers.
    stop_grace_period: 61m

  hazard:
    <<: *service
    command: [damquake, serve, hazard]
    deploy: {replicas: 2}

  spectra:
    <<: *service
    command: [damquake, serve, spectra]

  risk:
    <<: *service
    command: [damquake, serve, risk]

  gateway:
    <<: *service
    command: [damquake, serve, gateway]
    environment:
      <<: *environment
      DAMQUAKE_TOKENS: ${DAMQUAKE_TOKENS:?list the clients as name:token}
    ports: ["127.0.0.1:50051:50051", "127.0.0.1:8080:8080"]

volumes:
  jobs:
