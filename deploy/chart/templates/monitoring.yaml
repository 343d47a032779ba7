{{- $name := include "muster.name" . }}
{{- if .Values.monitoring.serviceMonitor }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ $name }}
  labels: {{- merge (include "muster.labels" . | fromYaml) .Values.monitoring.labels | toYaml | nindent 4 }}
spec:
  selector:
    matchLabels: {{- include "muster.labels" . | nindent 6 }}
      app.kubernetes.io/component: peers
  endpoints:
    - port: http
      scheme: {{ include "muster.scheme" . }}
      authorization:
        credentials: {name: {{ include "muster.secret" . }}, key: monitor-token}
      {{- if .Values.credentials.tls }}
      tlsConfig:
        serverName: {{ $name }}.{{ .Release.Namespace }}.svc
        ca: {secret: {name: {{ include "muster.secret" . }}, key: ca.crt}}
      {{- end }}
{{- end }}
{{- if .Values.monitoring.alerts }}
{{- $ours := printf "namespace=%q,service=\"%s-peers\"" .Release.Namespace $name }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ $name }}
  labels: {{- merge (include "muster.labels" . | fromYaml) .Values.monitoring.labels | toYaml | nindent 4 }}
spec:
  groups:
    - name: muster
      rules:
        - alert: MusterHasNoLeader
          expr: absent(muster_raft_leader{ {{- $ours -}} } == 1)
          for: 2m
          labels: {severity: critical}
          annotations: {summary: "No coordinator leads, so no job moves. Bring a majority of them back."}
        - alert: MusterCoordinatorDown
          expr: sum(muster_raft_has_leader{ {{- $ours -}} }) < {{ .Values.coordinator.replicas }}
          for: 10m
          labels: {severity: warning}
          annotations: {summary: "A coordinator is down or cut off."}
        - alert: MusterHasNoWorkers
          expr: max(muster_desired_workers{ {{- $ours -}} }) > 0 and max(muster_workers{ {{- $ours -}} }) == 0
          for: 10m
          labels: {severity: warning}
          annotations: {summary: "Jobs wait, and no worker is connected. Check the autoscaler."}
        - alert: MusterLeasesExpire
          expr: max(increase(muster_lease_expiries_total{ {{- $ours -}} }[15m])) > 20
          labels: {severity: warning}
          annotations: {summary: "Workers keep being lost. They may lack memory."}
        - alert: MusterJobFailed
          expr: max(delta(muster_jobs{ {{- $ours -}} ,state="failed"}[15m])) > 0
          labels: {severity: warning}
          annotations: {summary: "A job has failed. muster jobs says why."}
{{- end }}
