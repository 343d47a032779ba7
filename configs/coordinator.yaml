# Settings for "muster coordinator --config configs/coordinator.yaml". Each key is a flag's name.

# Jobs and their proofs are kept here.
data-dir: muster-data

# HTTP for clients. Workers use the next port.
listen: 127.0.0.1:7420

# Needed to listen beyond loopback, where anyone on the network can then use the cluster.
insecure: false

# How long a worker may be silent before its subtrees go to others.
lease-timeout: 5s
