# Made from the chart by: go test ./cmd/muster -run Manifests -update (20ed5bb8076eef80)
---
# Source: muster/templates/autoscaling.yaml
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: muster-worker
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  scaleTargetRef: {name: muster-worker}
  minReplicaCount: 0
  maxReplicaCount: 50
  pollingInterval: 5
  cooldownPeriod: 120
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: {stabilizationWindowSeconds: 120}
  triggers:
    - type: metrics-api
      metricType: AverageValue
      authenticationRef: {name: muster}
      metadata:
        url: https://muster.muster.svc:7420/v1/scale?threads=2
        valueLocation: desired_workers
        targetValue: "1"
        authMode: bearer # read by KEDA up to 2.17, which takes only one mode
        authModes: bearer,tls # read first by KEDA 2.18 and later
        unsafeSsl: "false"
---
# Source: muster/templates/autoscaling.yaml
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: muster
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  secretTargetRef:
    - {parameter: token, name: muster, key: monitor-token}
    - {parameter: ca, name: muster, key: ca.crt}
    - {parameter: cert, name: "muster-keda", key: tls.crt}
    - {parameter: key, name: "muster-keda", key: tls.key}

