{{- $name := include "muster.name" . }}
{{- $mode := include "muster.autoscaling" . }}
{{- if eq $mode "keda" }}
{{- $verify := .Values.autoscaling.keda.verifyTLS }}
{{- if not (kindIs "bool" $verify) }}{{ $verify = not .Values.credentials.existingSecret }}{{ end }}
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: {{ $name }}
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  secretTargetRef:
    - {parameter: token, name: {{ include "muster.secret" . }}, key: monitor-token}
    {{- if and $verify .Values.credentials.tls }}
    - {parameter: ca, name: {{ include "muster.secret" . }}, key: ca.crt}
    {{- end }}
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ $name }}-worker
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  scaleTargetRef: {name: {{ $name }}-worker}
  minReplicaCount: 0
  maxReplicaCount: {{ .Values.autoscaling.maxWorkers }}
  pollingInterval: 5
  cooldownPeriod: {{ .Values.autoscaling.cooldownSeconds }}
  advanced:
    horizontalPodAutoscalerConfig:
      behavior:
        scaleDown: {stabilizationWindowSeconds: {{ .Values.autoscaling.cooldownSeconds }}}
  triggers:
    - type: metrics-api
      metricType: AverageValue
      authenticationRef: {name: {{ $name }}}
      metadata:
        url: {{ include "muster.scheme" . }}://{{ $name }}.{{ .Release.Namespace }}.svc:7420/v1/scale?threads={{ .Values.worker.threads }}
        valueLocation: desired_workers
        targetValue: "1"
        authMode: bearer
        unsafeSsl: {{ not $verify | quote }}
{{- else if eq $mode "hpa" }}
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: {{ $name }}-worker
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: {{ $name }}-worker}
  minReplicas: 1
  maxReplicas: {{ .Values.autoscaling.maxWorkers }}
  behavior:
    scaleDown: {stabilizationWindowSeconds: {{ .Values.autoscaling.cooldownSeconds }}}
  metrics:
    {{- if eq .Values.autoscaling.hpa.metric "cpu" }}
    - type: Resource
      resource: {name: cpu, target: {type: Utilization, averageUtilization: 70}}
    {{- else }}
    - type: External
      external:
        # An HPA adds up the series that it selects, and every coordinator has one.
        metric: {name: muster_desired_workers, selector: {matchLabels: {service: {{ $name }}-peers, leader: "true"}}}
        target: {type: AverageValue, averageValue: "1"}
    {{- end }}
{{- end }}
