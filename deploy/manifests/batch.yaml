# Made from the chart by: go test ./cmd/muster -run Manifests -update (be4cb98dd07bdbad)
---
# Source: muster/templates/batch.yaml
apiVersion: batch/v1
kind: CronJob
metadata:
  name: muster-batch
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  schedule: "0 18 * * *"
  timeZone: "Etc/UTC"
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
          labels:
            app.kubernetes.io/name: muster
            app.kubernetes.io/instance: "muster"
            app.kubernetes.io/component: batch
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          securityContext:
            runAsNonRoot: true
            runAsUser: 65532
            runAsGroup: 65532
            fsGroup: 65532
            seccompProfile: {type: RuntimeDefault}
          restartPolicy: Never
          containers:
            - name: submit
              image: "muster:latest"
              imagePullPolicy: IfNotPresent
              securityContext:
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: {drop: [ALL]}
              args:
                - submit
                - "/batch/instances"
                - --wait
                - --until=06:00
                - --key=$(JOB_UID)
                - --detailed-status
                - --output=/batch/results/$(JOB_NAME)/
              env:
                - name: JOB_NAME
                  valueFrom: {fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/job-name']"}}
                - name: JOB_UID # a Job that is made by hand may reuse a name
                  valueFrom: {fieldRef: {fieldPath: "metadata.labels['batch.kubernetes.io/controller-uid']"}}
                - {name: TZ, value: "Etc/UTC"}
                - {name: MUSTER_SERVER, value: "muster-coordinator-0.muster-peers.muster.svc:7420,muster-coordinator-1.muster-peers.muster.svc:7420,muster-coordinator-2.muster-peers.muster.svc:7420"}
                - {name: MUSTER_TOKEN_FILE, value: /certs/token}
                - {name: MUSTER_TLS_CA, value: /certs/ca.crt}
                - {name: MUSTER_LOG_FORMAT, value: json}
              resources:
                requests: {cpu: 100m, memory: 256Mi}
                limits: {memory: "4Gi"}
              volumeMounts:
                - {name: batch, mountPath: /batch}
                - {name: certs, mountPath: /certs, readOnly: true}
          volumes:
            - name: batch
              persistentVolumeClaim: {claimName: muster-batch}
            - name: certs
              secret:
                secretName: muster
                defaultMode: 288 # 0440
                items:
                  - {key: token, path: token}
                  - {key: ca.crt, path: ca.crt}

