{{- if .Values.batch.enabled }}
apiVersion: batch/v1
kind: CronJob
metadata:
  name: {{ include "muster.name" . }}-batch
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  schedule: {{ quote .Values.batch.schedule }}
  timeZone: {{ quote .Values.batch.timeZone }}
  concurrencyPolicy: Forbid
  jobTemplate:
    spec:
      # A new pod finds the same jobs again. A status that is about the jobs is final.
      backoffLimit: 3
      podFailurePolicy:
        rules:
          - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
          - {action: FailJob, onExitCodes: {operator: In, values: [2, 3, 4]}}
      template:
        metadata:
          labels: {{- include "muster.labels" . | nindent 12 }}
            app.kubernetes.io/component: batch
        spec: {{- include "muster.pod" . | nindent 10 }}
          restartPolicy: Never
          containers:
            - name: submit
              {{- include "muster.container" . | nindent 14 }}
              args:
                - submit
                - {{ printf "/batch/%s" .Values.batch.input | quote }}
                - --wait
                - --until={{ .Values.batch.until }}
                - --output=/batch/results/$(POD_NAME)/
                {{- range .Values.batch.extraArgs }}
                - {{ quote . }}
                {{- end }}
              env:
                - name: POD_NAME
                  valueFrom: {fieldRef: {fieldPath: metadata.name}}
                - {name: TZ, value: {{ quote .Values.batch.timeZone }}}
                {{- include "muster.env" . | nindent 16 }}
              resources:
                requests: {cpu: 100m, memory: 256Mi}
                limits: {memory: {{ quote .Values.worker.memory }}}
              volumeMounts:
                - {name: batch, mountPath: /batch}
                - {name: certs, mountPath: /certs, readOnly: true}
          volumes:
            - name: batch
              persistentVolumeClaim: {claimName: {{ required "batch.claim must name the volume claim with the instances" .Values.batch.claim }}}
            {{- include "muster.clientCerts" (list . "submit") | nindent 12 }}
{{- end }}
