# Three coordinators and any number of workers on one machine, with a token and TLS.
#   docker compose -f deploy/compose.yaml up --build --detach --scale worker=4
#   docker compose -f deploy/compose.yaml run --rm -T client submit - --wait < instance.json
# The dashboard is at https://localhost:7420. Its token:
#   docker compose -f deploy/compose.yaml cp one:/certs/token -
name: muster

x-node: &node
  image: muster
  pull_policy: never
  read_only: true
  cap_drop: [ALL]
  depends_on:
    certs: {condition: service_completed_successfully}
  volumes: ["certs:/certs:ro"]
  environment:
    MUSTER_SERVER: one:7420,two:7420,three:7420
    MUSTER_PEERS: one:7420,two:7420,three:7420
    MUSTER_LISTEN: 0.0.0.0:7420
    MUSTER_TOKEN_FILE: /certs/token
    MUSTER_TLS_CA: /certs/ca.crt

services:
  # Makes the credentials once, and keeps them from then on.
  certs:
    image: muster
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: [certs, --dir, /certs, one, two, three]
    volumes: ["certs:/certs"]

  one:
    <<: *node
    restart: unless-stopped
    command: [coordinator, --data-dir, /data, --advertise, "one:7420", --tls-cert, /certs/one.crt, --tls-key, /certs/one.key]
    volumes: ["certs:/certs:ro", "one:/data"]
    ports: ["127.0.0.1:7420:7420"]

  two:
    <<: *node
    restart: unless-stopped
    command: [coordinator, --data-dir, /data, --advertise, "two:7420", --tls-cert, /certs/two.crt, --tls-key, /certs/two.key]
    volumes: ["certs:/certs:ro", "two:/data"]

  three:
    <<: *node
    restart: unless-stopped
    command: [coordinator, --data-dir, /data, --advertise, "three:7420", --tls-cert, /certs/three.crt, --tls-key, /certs/three.key]
    volumes: ["certs:/certs:ro", "three:/data"]

  worker:
    <<: *node
    restart: unless-stopped
    command: [worker, --threads, "1"]
    deploy: {replicas: 2}

  client:
    <<: *node
    profiles: [client]
    command: [jobs]

volumes:
  certs:
  one:
  two:
  three:
