apiVersion: apps/v1
kind: Deployment
metadata:
  name: ground-motion
spec:
  # autoscaling.yaml sets the number of replicas.
  selector:
    matchLabels: {app: ground-motion}
  template:
    metadata:
      labels: {app: ground-motion}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      # It stays for the jobs that have pinned a release which no other replica offers.
      terminationGracePeriodSeconds: 3660
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: ground-motion
          image: damquake
          command: [damquake, serve, ground-motion]
          envFrom:
            - configMapRef: {name: settings}
          env:
            - name: DAMQUAKE_ADVERTISE_HOST
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            - name: DAMQUAKE_NATS_PASSWORD
              valueFrom:
                secretKeyRef: {name: credentials, key: nats-password}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: operations, containerPort: 9090}
          startupProbe:
            httpGet: {path: /healthz, port: operations}
            periodSeconds: 2
            failureThreshold: 60
          readinessProbe:
            httpGet: {path: /readyz, port: operations}
            timeoutSeconds: 5
          livenessProbe:
            httpGet: {path: /healthz, port: operations}
            timeoutSeconds: 10
            failureThreshold: 6
          resources:
            requests: {cpu: "1", memory: 512Mi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tls, mountPath: /tls, readOnly: true}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tls
          secret: {secretName: tls}
        - name: tmp
          emptyDir: {}
