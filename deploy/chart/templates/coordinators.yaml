{{- $name := include "muster.name" . }}
{{- $notifyCA := .Values.coordinator.notifyCA | default dict }}
{{- if and $notifyCA.secret $notifyCA.configMap }}{{ fail "coordinator.notifyCA names both a secret and a configMap; give one of them" }}{{ end }}
{{- $hasNotifyCA := or $notifyCA.secret $notifyCA.configMap }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}-coordinator
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  replicas: {{ .Values.coordinator.replicas }}
  serviceName: {{ $name }}-peers
  podManagementPolicy: Parallel # none is ready until a majority is up
  selector:
    matchLabels: {{- include "muster.labels" . | nindent 6 }}
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels: {{- include "muster.labels" . | nindent 8 }}
        app.kubernetes.io/component: coordinator
    spec: {{- include "muster.pod" . | nindent 6 }}
      nodeSelector: {{ toJson .Values.coordinator.nodeSelector }}
      tolerations: {{ toJson .Values.coordinator.tolerations }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "muster.labels" $ | nindent 14 }}
              app.kubernetes.io/component: coordinator
        {{- end }}
      containers:
        - name: coordinator
          {{- include "muster.container" . | nindent 10 }}
          args:
            - coordinator
            - --data-dir=/data
            - --listen=0.0.0.0:7420
            - --advertise=$(POD_NAME).{{ include "muster.peerDomain" . }}:7420
            - --peers={{ include "muster.peers" . }}
            - --retention={{ .Values.coordinator.retention }}
            {{- if .Values.credentials.tls }}
            - --tls-cert=/certs/tls.crt
            - --tls-key=/certs/tls.key
            {{- end }}
            {{- with .Values.coordinator.notifyAllow }}
            - {{ join "," . | printf "--notify-allow=%s" | quote }}
            {{- end }}
            {{- if $hasNotifyCA }}
            - --notify-ca=/notify/ca.crt
            {{- end }}
            {{- range .Values.coordinator.extraArgs }}
            - {{ quote . }}
            {{- end }}
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            {{- include "muster.env" . | nindent 12 }}
            {{- with include "muster.natsEnv" . }}{{ trim . | nindent 12 }}{{ end }}
          ports:
            - {name: http, containerPort: 7420}
            - {name: nats, containerPort: 7421}
            - {name: routes, containerPort: 7422}
            - {name: raft, containerPort: 7423}
          {{- $scheme := include "muster.scheme" . | upper }}
          startupProbe: # it verifies its folder before it listens
            httpGet: {path: /healthz, port: http, scheme: {{ $scheme }}}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: {{ $scheme }}}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: {{ $scheme }}}
            periodSeconds: 2
            timeoutSeconds: 2
          resources: {{ toJson .Values.coordinator.resources }}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: certs, mountPath: /certs, readOnly: true}
            {{- if $hasNotifyCA }}
            - {name: notify-ca, mountPath: /notify, readOnly: true}
            {{- end }}
            {{- with include "muster.natsMount" . }}{{ nindent 12 . }}{{ end }}
      volumes:
        - name: certs
          secret:
            secretName: {{ include "muster.secret" . }}
            defaultMode: 288 # 0440
        {{- if $hasNotifyCA }}
        - name: notify-ca
          {{- if $notifyCA.secret }}
          secret:
            secretName: {{ quote $notifyCA.secret }}
          {{- else }}
          configMap:
            name: {{ quote $notifyCA.configMap }}
          {{- end }}
            items: [{key: {{ $notifyCA.key | default "ca.crt" | quote }}, path: ca.crt}]
        {{- end }}
        {{- with include "muster.natsVolume" . }}{{ nindent 8 . }}{{ end }}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.coordinator.storageClass }}
        storageClassName: {{ quote . }}
        {{- end }}
        resources: {requests: {storage: {{ quote .Values.coordinator.storage }}}}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: {{ $name }}-coordinator
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {{- include "muster.labels" . | nindent 6 }}
      app.kubernetes.io/component: coordinator
