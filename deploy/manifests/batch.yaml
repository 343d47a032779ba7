# Made from the chart by: go test ./cmd/muster -run Manifests -update (92f7e04733b5400c)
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
      # A new pod finds the same jobs again. A status that is about the jobs is final.
      backoffLimit: 3
      podFailurePolicy:
        rules:
          - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
          - {action: FailJob, onExitCodes: {operator: In, values: [2, 3, 4]}}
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
                - --output=/batch/results/$(POD_NAME)/
              env:
                - name: POD_NAME
                  valueFrom: {fieldRef: {fieldPath: metadata.name}}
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

