image:
  # Build it from deploy/Dockerfile, and push it where the cluster can pull it.
  repository: muster
  tag: latest
  pullPolicy: IfNotPresent
  pullSecrets: []

credentials:
  # A Secret with token, monitor-token, ca.crt, tls.crt and tls.key. If empty, the chart makes one and keeps it.
  # Name one where templates are rendered without the cluster, as by Argo CD.
  existingSecret: ""
  # Whether that Secret also has worker-token and submit-token, as muster certs writes them. Workers and the batch
  # then get those, and not the cluster's own.
  roleTokens: false
  # Turn TLS off only if a service mesh encrypts the traffic. The token is always on.
  tls: true

coordinator:
  # 1, 3 or 5. An upgrade cannot change it: move the jobs to a new release by backup and restore.
  replicas: 3
  # docs/kubernetes.md says how to grow it later.
  storage: 10Gi
  storageClass: ""
  retention: 720h
  # The hosts to which muster submit --notify may post, each HOST or HOST:PORT.
  notifyAllow: []
  # A private CA for https:// notices, trusted beside the public roots. Name a Secret or a ConfigMap, and its key.
  notifyCA:
    secret: ""
    configMap: ""
    key: ca.crt
  resources:
    requests: {cpu: 250m, memory: 1Gi}
    limits: {memory: 4Gi}
  nodeSelector: {}
  tolerations: []
  extraArgs: []

worker:
  # Each worker requests a CPU for each thread.
  threads: 2
  memory: 4Gi
  # Used without autoscaling.
  replicas: 2
  nodeSelector: {}
  tolerations: []

autoscaling:
  # keda, hpa or none. auto is keda if the cluster has it, and otherwise none.
  mode: auto
  maxWorkers: 50
  # How long workers stay once they are no longer wanted.
  cooldownSeconds: 120
  keda:
    # Whether KEDA checks the coordinators' certificate against ca.crt. auto is true unless credentials.existingSecret
    # is set, whose certificate may lack the name NAME.NAMESPACE.svc. It sends only the monitor token either way.
    verifyTLS: auto
    # To verify, KEDA 2.18 and later must also hold a client certificate. If this is empty, the chart makes a self-signed one.
    # Where templates are rendered without the cluster, as by Argo CD, it makes another each time; to keep the release
    # in sync, name a Secret with the tls.crt and tls.key of muster certs --keda. Never use a pair that the cluster's CA signed.
    clientSecret: ""
  hpa:
    # external follows muster_desired_workers, through a metrics adapter. cpu needs no adapter, but
    # climbs to maxWorkers whenever there is a job.
    metric: external

nats:
  # Your own NATS, in place of the embedded one. A URL with a password belongs in a Secret, under the key "url".
  url: ""
  existingSecret: ""
  # The keys in that Secret of its CA and of a .creds file. The CA may also be "system", for a public one.
  ca: ""
  creds: ""

networkPolicy:
  enabled: true
  # Who may reach the HTTP port, as NetworkPolicy peers. It must take in KEDA and Prometheus. Empty is anyone.
  clients: []

monitoring:
  # These need the Prometheus Operator.
  serviceMonitor: false
  alerts: false
  labels: {}

logFormat: json

batch:
  # Each night, submits the volume's input folder and writes results/JOB/ on it, where JOB is the name of the night's Job.
  enabled: false
  claim: ""
  input: instances
  schedule: "0 18 * * *"
  until: "06:00"
  timeZone: Etc/UTC
  extraArgs: []
