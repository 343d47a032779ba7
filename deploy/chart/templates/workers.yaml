apiVersion: apps/v1
kind: Deployment
metadata:
  name: {{ include "muster.name" . }}-worker
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  {{- if eq (include "muster.autoscaling" .) "none" }}
  replicas: {{ .Values.worker.replicas }}
  {{- end }}
  selector:
    matchLabels: {{- include "muster.labels" . | nindent 6 }}
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels: {{- include "muster.labels" . | nindent 8 }}
        app.kubernetes.io/component: worker
    spec: {{- include "muster.pod" . | nindent 6 }}
      terminationGracePeriodSeconds: 15
      nodeSelector: {{ toJson .Values.worker.nodeSelector }}
      tolerations: {{ toJson .Values.worker.tolerations }}
      containers:
        - name: worker
          {{- include "muster.container" . | nindent 10 }}
          args: [worker, --threads={{ .Values.worker.threads }}, "--health-listen=:7424"]
          env: {{- include "muster.env" . | nindent 12 }}
            {{- with include "muster.natsEnv" . }}{{ trim . | nindent 12 }}{{ end }}
          ports:
            - {name: health, containerPort: 7424}
          livenessProbe: # it does not depend on the coordinators
            httpGet: {path: /healthz, port: health}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: health}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: {{ quote .Values.worker.threads }}, memory: {{ quote .Values.worker.memory }}}
            limits: {memory: {{ quote .Values.worker.memory }}}
          volumeMounts:
            - {name: certs, mountPath: /certs, readOnly: true}
            {{- with include "muster.natsMount" . }}{{ nindent 12 . }}{{ end }}
      volumes: {{- include "muster.clientCerts" (list . "worker") | nindent 8 }}
        {{- with include "muster.natsVolume" . }}{{ nindent 8 . }}{{ end }}
