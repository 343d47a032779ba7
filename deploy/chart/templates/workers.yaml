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
        # It has no port to probe. If it hangs, its leases expire.
        - name: worker
          {{- include "muster.container" . | nindent 10 }}
          args: [worker, --threads={{ .Values.worker.threads }}]
          env: {{- include "muster.env" . | nindent 12 }}
          resources:
            requests: {cpu: {{ quote .Values.worker.threads }}, memory: {{ quote .Values.worker.memory }}}
            limits: {memory: {{ quote .Values.worker.memory }}}
          volumeMounts:
            - {name: certs, mountPath: /certs, readOnly: true}
      volumes: {{- include "muster.clientCerts" . | nindent 8 }}
