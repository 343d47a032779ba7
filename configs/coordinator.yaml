# Settings for "muster coordinator --config configs/coordinator.yaml". Each key is a flag's name.

# Jobs and their proofs are kept here.
data-dir: muster-data

# HTTP for clients. The next three ports are NATS for workers, NATS between coordinators, and Raft.
listen: 127.0.0.1:7420

# All coordinators, and which of them this is if that is not the address above.
# peers: ["one:7420", "two:7420", "three:7420"]
# advertise: one:7420

# Your own NATS, in place of the embedded one. Workers need the same setting.
# nats: tls://broker:4222
# nats-ca: system
# nats-creds: muster.creds

# Credentials, as "muster certs" makes them. Listening beyond loopback needs a token, or insecure: true.
# token-file: certs/token
# tls-ca: certs/ca.crt
# tls-cert: certs/one.crt
# tls-key: certs/one.key
insecure: false

# How long a worker may be silent before its subtrees go to others.
lease-timeout: 5s

# Jobs are deleted this long after they end. 0s is never.
retention: 720h

# The most jobs queued or running, and the largest instance.
max-queue: 10000
max-instance-mb: 512

# The hosts to which "muster submit --notify" may post, and a private CA to trust for them beside the public ones.
# notify-allow: [hooks.example.com]
# notify-ca: company-ca.crt

# text or json; debug, info, warn or error.
log-format: text
log-level: info
