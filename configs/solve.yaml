# Settings for "muster solve FILE --config configs/solve.yaml". Each key is a flag's name.
# A flag beats a MUSTER_* variable, and a variable beats this file.

# Stop after this long, with the best team so far. 0s is no limit.
time-limit: 10m

# Stop once the team is proved to be within this share of the optimum. 0 asks for the optimum.
gap: 0

# Threads to search with. 0 is all cores.
threads: 0

# Run an embedded cluster in place of threads, and keep its proof, so that the same command resumes.
# workers: 4
# data-dir: proof

# Changes to the instance.
# capacity: 8              # for performers that have none
# require: [Amara, Chen]
# exclude: [Dana]
unit-cost: false
allow-unassigned: false
