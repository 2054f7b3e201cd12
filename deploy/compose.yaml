# Three silos, PostgreSQL and an OpenTelemetry collector on one machine. See docs/cluster.md.
name: riskgrid

x-settings: &settings
  RiskGrid__Storage__ConnectionString: "Host=postgres;Database=riskgrid;Username=riskgrid;Password=${POSTGRES_PASSWORD:?set it to 32 random bytes in hex}"
  RiskGrid__Cluster__SiloPort: "11111"
  # The silo ports are not published. Between machines, use mutual TLS as kubernetes/ does.
  RiskGrid__Cluster__WaiveTls: "true"
  RiskGrid__Security__ApiKeys__admin__Hash: "${RiskGrid__Security__ApiKeys__admin__Hash:?make it with riskgrid key admin}"
  RiskGrid__Security__ApiKeys__admin__Roles: "${RiskGrid__Security__ApiKeys__admin__Roles:?make it with riskgrid key admin}"
  OTEL_EXPORTER_OTLP_ENDPOINT: http://collector:4317

x-silo: &silo
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  depends_on:
    postgres:
      condition: service_healthy
    collector:
      condition: service_started
  # A silo that the others have taken for dead ends itself, and must be started again.
  restart: unless-stopped
  stop_grace_period: 45s
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  silo1:
    <<: *silo
    hostname: silo1
    environment:
      <<: *settings
      RiskGrid__Cluster__Address: silo1
    ports: ["127.0.0.1:5170:8080"]

  silo2:
    <<: *silo
    hostname: silo2
    environment:
      <<: *settings
      RiskGrid__Cluster__Address: silo2
    ports: ["127.0.0.1:5171:8080"]

  silo3:
    <<: *silo
    hostname: silo3
    environment:
      <<: *settings
      RiskGrid__Cluster__Address: silo3
    ports: ["127.0.0.1:5172:8080"]

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: riskgrid
      POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?set it to 32 random bytes in hex}"
    volumes: ["database:/var/lib/postgresql/data"]
    restart: unless-stopped
    healthcheck:
      # Over TCP, since the server that sets the database up listens only on a socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, riskgrid]
      interval: 3s
      retries: 20

  collector:
    image: otel/opentelemetry-collector:0.150.0
    volumes: ["./collector.yaml:/etc/otelcol/config.yaml:ro"]
    restart: unless-stopped
    ports: ["127.0.0.1:8889:8889"]

volumes:
  database:
