{{- $name := include "muster.name" . }}
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}
  labels: {{- include "muster.labels" . | nindent 4 }}
spec:
  selector: {{- include "muster.labels" . | nindent 4 }}
    app.kubernetes.io/component: coordinator
  ports:
    - {name: http, port: 7420, targetPort: http, appProtocol: {{ include "muster.scheme" . }}}
---
apiVersion: v1
kind: Service
metadata:
  name: {{ $name }}-peers
  labels: {{- include "muster.labels" . | nindent 4 }}
    app.kubernetes.io/component: peers
spec:
  clusterIP: None
  publishNotReadyAddresses: true # coordinators must find each other to become ready
  selector: {{- include "muster.labels" . | nindent 4 }}
    app.kubernetes.io/component: coordinator
  ports:
    - {name: http, port: 7420, targetPort: http}
    - {name: nats, port: 7421, targetPort: nats, appProtocol: tcp}
    - {name: routes, port: 7422, targetPort: routes, appProtocol: tcp}
    - {name: raft, port: 7423, targetPort: raft, appProtocol: tcp}
