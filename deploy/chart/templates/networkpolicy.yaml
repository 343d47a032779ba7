{{- if .Values.networkPolicy.enabled }}
{{- $name := include "muster.name" . }}
# Nothing reaches any of the pods, but for what the next policy lets through.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "muster.labels" . | nindent 6 }}
  policyTypes: [Ingress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: {{ $name }}-coordinator
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  podSelector:
    matchLabels: {{- include "muster.labels" . | nindent 6 }}
      app.kubernetes.io/component: coordinator
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 7420}]
      {{- with .Values.networkPolicy.clients }}
      from: {{ toJson . }}
      {{- end }}
    - ports: [{port: 7420}, {port: 7421}]
      from:
        - podSelector:
            matchLabels: {{- include "muster.labels" . | nindent 14 }}
    - ports: [{port: 7422}, {port: 7423}]
      from:
        - podSelector:
            matchLabels: {{- include "muster.labels" . | nindent 14 }}
              app.kubernetes.io/component: coordinator
{{- end }}
