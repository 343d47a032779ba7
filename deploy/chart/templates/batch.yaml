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
      # A pod that is evicted (143) or meets an outage (1) is replaced. The new pod has the same --key and folder, so it
      # waits for the same jobs, or after the deadline collects them. The statuses 2 to 5 are about the settings, the
      # files or the jobs, and another pod would end in the same way.
      backoffLimit: 6
      podFailurePolicy:
        rules:
          - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
          - {action: FailJob, onExitCodes: {operator: In, values: [2, 3, 4, 5]}}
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
                - --key=$(JOB_UID)
                - --detailed-status
                - --output=/batch/results/$(JOB_NAME)/
                {{- range .Values.batch.extraArgs }}
                - {{ quote . }}
                {{- end }}
              env:
                - name: JOB_NAME
                  valueFrom: {fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/job-name']"}}
                - name: JOB_UID # a Job that is made by hand may reuse a name
                  valueFrom: {fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}}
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
