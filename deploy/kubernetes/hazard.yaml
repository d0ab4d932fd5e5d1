apiVersion: apps/v1
kind: Deployment
metadata:
  name: hazard
spec:
  # autoscaling.yaml sets the number of replicas.
  selector:
    matchLabels: {app: hazard}
  template:
    metadata:
      labels: {app: hazard}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: hazard
          image: damquake
          command: [damquake, serve, hazard]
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
            limits: {memory: 4Gi}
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
