{{- $name := include "muster.name" . }}
{{- $mode := include "muster.autoscaling" . }}
{{- if eq $mode "keda" }}
{{- $verify := .Values.autoscaling.keda.verifyTLS }}
{{- if not (kindIs "bool" $verify) }}{{ $verify = not .Values.credentials.existingSecret }}{{ end }}
{{- /* KEDA 2.18 and later load "ca" only in the mode "tls", and that mode demands a client certificate. The certificate
signs itself and so grants nothing. One from the cluster's CA would pass for a coordinator's. */}}
{{- $useCA := and $verify .Values.credentials.tls }}
{{- $clientSecret := .Values.autoscaling.keda.clientSecret | default (printf "%s-keda" $name) }}
{{- if and $useCA (not .Values.autoscaling.keda.clientSecret) }}
{{- $data := (lookup "v1" "Secret" .Release.Namespace $clientSecret).data }}
{{- if not $data }}
  {{- $pair := genSelfSignedCert "muster keda" nil nil 3650 }}
  {{- $data = dict "tls.crt" (b64enc $pair.Cert) "tls.key" (b64enc $pair.Key) }}
{{- end }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $clientSecret }}
  labels: {{- include "muster.labels" . | nindent 4 }}
data: {{- toYaml $data | nindent 2 }}
---
{{- end }}
apiVersion: keda.sh/v1alpha1
kind: TriggerAuthentication
metadata:
  name: {{ $name }}
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  secretTargetRef:
    - {parameter: token, name: {{ include "muster.secret" . }}, key: monitor-token}
    {{- if $useCA }}
    - {parameter: ca, name: {{ include "muster.secret" . }}, key: ca.crt}
    - {parameter: cert, name: {{ quote $clientSecret }}, key: tls.crt}
    - {parameter: key, name: {{ quote $clientSecret }}, key: tls.key}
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
        authMode: bearer # read by KEDA up to 2.17, which takes only one mode
        {{- if $useCA }}
        authModes: bearer,tls # read first by KEDA 2.18 and later
        {{- end }}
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
