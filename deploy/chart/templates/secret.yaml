{{- if not .Values.credentials.existingSecret }}
{{- $name := include "muster.name" . }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  labels: {{- include "muster.labels" . | nindent 4 }}
  annotations:
    helm.sh/resource-policy: keep # as the volumes are kept
data:
{{- with (lookup "v1" "Secret" .Release.Namespace $name).data }}
  {{- toYaml . | nindent 2 }}
{{- else }}
  {{- $token := randAlphaNum 32 }}
  {{- $ca := genCA "muster ca" 3650 }}
  {{- $hosts := list (printf "*.%s" (include "muster.peerDomain" .)) $name (printf "%s.%s.svc" $name .Release.Namespace) "localhost" }}
  {{- $node := genSignedCert $name (list "127.0.0.1") $hosts 3650 $ca }}
  token: {{ $token | b64enc }}
  monitor-token: {{ printf "monitor:%s" $token | sha256sum | b64enc }}
  ca.crt: {{ $ca.Cert | b64enc }}
  tls.crt: {{ $node.Cert | b64enc }}
  tls.key: {{ $node.Key | b64enc }}
{{- end }}
{{- end }}
