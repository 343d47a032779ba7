# Settings for "muster worker --config configs/worker.yaml". Each key is a flag's name.
# submit, status and result can use this file too: a command passes over the settings of others.

# The coordinators' addresses.
server: ["127.0.0.1:7420"]

# The credentials, if the cluster has any. Those commands need the submit role's token.
# token-file: certs/worker-token
# tls-ca: certs/ca.crt

# Threads to search with. 0 is all cores, or a container's CPU limit.
threads: 0

# Decline jobs that need more MiB than this. 0 is the container's limit, or the machine's memory.
memory-mb: 0
