{{- if not .Values.credentials.existingSecret }}
{{- $name := include "muster.name" . }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ $name }}
  labels: {{- include "muster.labels" . | nindent 4 }}
  annotations:
    helm.sh/resource-policy: keep # as the volumes are kept
{{- $data := (lookup "v1" "Secret" .Release.Namespace $name).data }}
{{- if not $data }}
  {{- $ca := genCA "muster ca" 3650 }}
  {{- $hosts := list (printf "*.%s" (include "muster.peerDomain" .)) $name (printf "%s.%s.svc" $name .Release.Namespace) "localhost" }}
  {{- $node := genSignedCert $name (list "127.0.0.1") $hosts 3650 $ca }}
  {{- $data = dict "token" (randAlphaNum 32 | b64enc) "ca.crt" (b64enc $ca.Cert) "tls.crt" (b64enc $node.Cert) "tls.key" (b64enc $node.Key) }}
{{- end }}
{{- $token := b64dec $data.token | trim }}
{{- $_ := set $data "monitor-token" (printf "monitor:%s" $token | sha256sum | b64enc) }}
{{- range list "read" "submit" "worker" }}
  {{- $_ := set $data (printf "%s-token" .) (printf "%s:%s" . $token | sha256sum | printf "%s.%s" . | b64enc) }}
{{- end }}
data: {{- toYaml $data | nindent 2 }}
{{- end }}
