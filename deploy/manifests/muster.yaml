# Made from the chart by: go test ./cmd/muster -run Manifests -update (f5bb9622f3f1cc61)
---
# Source: muster/templates/networkpolicy.yaml
# Nothing reaches any of the pods, but for what the next policy lets through.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: muster
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: muster
      app.kubernetes.io/instance: "muster"
  policyTypes: [Ingress]
---
# Source: muster/templates/networkpolicy.yaml
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: muster-coordinator
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: muster
      app.kubernetes.io/instance: "muster"
      app.kubernetes.io/component: coordinator
  policyTypes: [Ingress]
  ingress:
    - ports: [{port: 7420}]
    - ports: [{port: 7420}, {port: 7421}]
      from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: muster
              app.kubernetes.io/instance: "muster"
    - ports: [{port: 7422}, {port: 7423}]
      from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: muster
              app.kubernetes.io/instance: "muster"
              app.kubernetes.io/component: coordinator

---
# Source: muster/templates/coordinators.yaml
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: muster-coordinator
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: muster
      app.kubernetes.io/instance: "muster"
      app.kubernetes.io/component: coordinator

---
# Source: muster/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: muster
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  selector:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
    app.kubernetes.io/component: coordinator
  ports:
    - {name: http, port: 7420, targetPort: http, appProtocol: https}
---
# Source: muster/templates/services.yaml
apiVersion: v1
kind: Service
metadata:
  name: muster-peers
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
    app.kubernetes.io/component: peers
spec:
  clusterIP: None
  publishNotReadyAddresses: true # coordinators must find each other to become ready
  selector:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
    app.kubernetes.io/component: coordinator
  ports:
    - {name: http, port: 7420, targetPort: http}
    - {name: nats, port: 7421, targetPort: nats, appProtocol: tcp}
    - {name: routes, port: 7422, targetPort: routes, appProtocol: tcp}
    - {name: raft, port: 7423, targetPort: raft, appProtocol: tcp}

---
# Source: muster/templates/workers.yaml
apiVersion: apps/v1
kind: Deployment
metadata:
  name: muster-worker
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  replicas: 2
  selector:
    matchLabels:
      app.kubernetes.io/name: muster
      app.kubernetes.io/instance: "muster"
      app.kubernetes.io/component: worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: muster
        app.kubernetes.io/instance: "muster"
        app.kubernetes.io/component: worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      terminationGracePeriodSeconds: 15
      nodeSelector: {}
      tolerations: []
      containers:
        - name: worker
          image: "muster:latest"
          imagePullPolicy: IfNotPresent
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          args: [worker, --threads=2, "--health-listen=:7424"]
          env:
            - {name: MUSTER_SERVER, value: "muster-coordinator-0.muster-peers.muster.svc:7420,muster-coordinator-1.muster-peers.muster.svc:7420,muster-coordinator-2.muster-peers.muster.svc:7420"}
            - {name: MUSTER_TOKEN_FILE, value: /certs/token}
            - {name: MUSTER_TLS_CA, value: /certs/ca.crt}
            - {name: MUSTER_LOG_FORMAT, value: json}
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
            requests: {cpu: "2", memory: "4Gi"}
            limits: {memory: "4Gi"}
          volumeMounts:
            - {name: certs, mountPath: /certs, readOnly: true}
      volumes:
        - name: certs
          secret:
            secretName: muster
            defaultMode: 288 # 0440
            items:
              - {key: token, path: token}
              - {key: ca.crt, path: ca.crt}

---
# Source: muster/templates/coordinators.yaml
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: muster-coordinator
  labels:
    app.kubernetes.io/name: muster
    app.kubernetes.io/instance: "muster"
spec:
  replicas: 3
  serviceName: muster-peers
  podManagementPolicy: Parallel # none is ready until a majority is up
  selector:
    matchLabels:
      app.kubernetes.io/name: muster
      app.kubernetes.io/instance: "muster"
      app.kubernetes.io/component: coordinator
  template:
    metadata:
      labels:
        app.kubernetes.io/name: muster
        app.kubernetes.io/instance: "muster"
        app.kubernetes.io/component: coordinator
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        runAsGroup: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      nodeSelector: {}
      tolerations: []
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: muster
              app.kubernetes.io/instance: "muster"
              app.kubernetes.io/component: coordinator
        - topologyKey: topology.kubernetes.io/zone
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: muster
              app.kubernetes.io/instance: "muster"
              app.kubernetes.io/component: coordinator
      containers:
        - name: coordinator
          image: "muster:latest"
          imagePullPolicy: IfNotPresent
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          args:
            - coordinator
            - --data-dir=/data
            - --listen=0.0.0.0:7420
            - --advertise=$(POD_NAME).muster-peers.muster.svc:7420
            - --peers=muster-coordinator-0.muster-peers.muster.svc:7420,muster-coordinator-1.muster-peers.muster.svc:7420,muster-coordinator-2.muster-peers.muster.svc:7420
            - --retention=720h
            - --tls-cert=/certs/tls.crt
            - --tls-key=/certs/tls.key
          env:
            - name: POD_NAME
              valueFrom: {fieldRef: {fieldPath: metadata.name}}
            - {name: MUSTER_SERVER, value: "muster-coordinator-0.muster-peers.muster.svc:7420,muster-coordinator-1.muster-peers.muster.svc:7420,muster-coordinator-2.muster-peers.muster.svc:7420"}
            - {name: MUSTER_TOKEN_FILE, value: /certs/token}
            - {name: MUSTER_TLS_CA, value: /certs/ca.crt}
            - {name: MUSTER_LOG_FORMAT, value: json}
          ports:
            - {name: http, containerPort: 7420}
            - {name: nats, containerPort: 7421}
            - {name: routes, containerPort: 7422}
            - {name: raft, containerPort: 7423}
          startupProbe: # it verifies its folder before it listens
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            periodSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: http, scheme: HTTPS}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http, scheme: HTTPS}
            periodSeconds: 2
            timeoutSeconds: 2
          resources: {"limits":{"memory":"4Gi"},"requests":{"cpu":"250m","memory":"1Gi"}}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: certs, mountPath: /certs, readOnly: true}
      volumes:
        - name: certs
          secret:
            secretName: muster
            defaultMode: 288 # 0440
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: "10Gi"}}
