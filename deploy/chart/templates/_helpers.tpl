{{/* Short enough that every name built on it is a valid DNS label. */}}
{{- define "muster.name" -}}
{{ ternary .Release.Name (printf "%s-muster" .Release.Name) (contains "muster" .Release.Name) | trunc 40 | trimSuffix "-" }}
{{- end }}

{{- define "muster.secret" -}}
{{ .Values.credentials.existingSecret | default (include "muster.name" .) }}
{{- end }}

{{- define "muster.scheme" -}}
{{ ternary "https" "http" .Values.credentials.tls }}
{{- end }}

{{- define "muster.peerDomain" -}}
{{ include "muster.name" . }}-peers.{{ .Release.Namespace }}.svc
{{- end }}

{{- define "muster.peers" -}}
{{- range $k := until (int .Values.coordinator.replicas) -}}
{{ if $k }},{{ end }}{{ include "muster.name" $ }}-coordinator-{{ $k }}.{{ include "muster.peerDomain" $ }}:7420
{{- end -}}
{{- end }}

{{- define "muster.autoscaling" -}}
{{- if ne .Values.autoscaling.mode "auto" }}{{ .Values.autoscaling.mode }}
{{- else if .Capabilities.APIVersions.Has "keda.sh/v1alpha1" }}keda
{{- else }}none{{ end -}}
{{- end }}

{{- define "muster.labels" -}}
app.kubernetes.io/name: muster
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end }}

{{- define "muster.pod" -}}
automountServiceAccountToken: false
enableServiceLinks: false
securityContext:
  runAsNonRoot: true
  runAsUser: 65532
  runAsGroup: 65532
  fsGroup: 65532
  seccompProfile: {type: RuntimeDefault}
{{- with .Values.image.pullSecrets }}
imagePullSecrets: {{ toJson . }}
{{- end }}
{{- end }}

{{- define "muster.container" -}}
{{- /* YAML makes a float of a tag that is all digits. */ -}}
image: "{{ .Values.image.repository }}:{{ kindIs "string" .Values.image.tag | ternary .Values.image.tag (int64 .Values.image.tag) }}"
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- end }}

{{- define "muster.env" -}}
- {name: MUSTER_SERVER, value: {{ include "muster.peers" . | quote }}}
- {name: MUSTER_TOKEN_FILE, value: /certs/token}
{{- if .Values.credentials.tls }}
- {name: MUSTER_TLS_CA, value: /certs/ca.crt}
{{- end }}
- {name: MUSTER_LOG_FORMAT, value: {{ .Values.logFormat }}}
{{- if .Values.nats.existingSecret }}
- name: MUSTER_NATS
  valueFrom: {secretKeyRef: {name: {{ .Values.nats.existingSecret | quote }}, key: url}}
{{- else if .Values.nats.url }}
- {name: MUSTER_NATS, value: {{ .Values.nats.url | quote }}}
{{- end }}
{{- end }}

{{/* For coordinators and workers. */}}
{{- define "muster.natsEnv" -}}
{{- with .Values.nats.ca }}
- {name: MUSTER_NATS_CA, value: {{ eq . "system" | ternary "system" (printf "/nats/%s" .) | quote }}}
{{- end }}
{{- with .Values.nats.creds }}
- {name: MUSTER_NATS_CREDS, value: {{ printf "/nats/%s" . | quote }}}
{{- end }}
{{- end }}

{{- define "muster.hasNATSFiles" -}}
{{ if or .Values.nats.creds (and .Values.nats.ca (ne (toString .Values.nats.ca) "system")) }}true{{ end }}
{{- end }}

{{- define "muster.natsMount" -}}
{{ if include "muster.hasNATSFiles" . }}- {name: nats, mountPath: /nats, readOnly: true}{{ end }}
{{- end }}

{{- define "muster.natsVolume" -}}
{{- if include "muster.hasNATSFiles" . -}}
- name: nats
  secret:
    secretName: {{ required "nats.ca and nats.creds are keys of a Secret; name it in nats.existingSecret" .Values.nats.existingSecret | quote }}
    defaultMode: 288 # 0440
{{- end }}
{{- end }}

{{/* Takes the context and a role. It gives no private key, and the cluster's own token only where the role's will not do:
a Secret of the user's may lack it, and a NATS of the user's knows only what it was told. */}}
{{- define "muster.clientCerts" -}}
{{- $role := last . }}
{{- with first . }}
{{- $has := or (not .Values.credentials.existingSecret) .Values.credentials.roleTokens }}
{{- $sentToNATS := and (eq $role "worker") (or .Values.nats.url .Values.nats.existingSecret) (not .Values.nats.creds) -}}
- name: certs
  secret:
    secretName: {{ include "muster.secret" . }}
    defaultMode: 288 # 0440
    items:
      - {key: {{ if and $has (not $sentToNATS) }}{{ $role }}-{{ end }}token, path: token}
      {{- if .Values.credentials.tls }}
      - {key: ca.crt, path: ca.crt}
      {{- end }}
{{- end }}
{{- end }}
