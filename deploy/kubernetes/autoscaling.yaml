# Needs KEDA. A job keeps two blocks on the queue for each worker thread, so with a threshold of one
# the workers double for as long as there is work. Each block also occupies the two services below.
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: hazard
spec:
  scaleTargetRef: {name: hazard}
  minReplicaCount: 1
  maxReplicaCount: 32
  pollingInterval: 10
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats.damquake.svc.cluster.local:8222
        account: $G
        stream: DAMQUAKE_BLOCKS
        consumer: hazard_workers
        lagThreshold: "1"
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: ground-motion
spec:
  scaleTargetRef: {name: ground-motion}
  minReplicaCount: 2
  maxReplicaCount: 16
  pollingInterval: 10
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats.damquake.svc.cluster.local:8222
        account: $G
        stream: DAMQUAKE_BLOCKS
        consumer: hazard_workers
        lagThreshold: "4"
---
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: sources
spec:
  scaleTargetRef: {name: sources}
  minReplicaCount: 2
  maxReplicaCount: 16
  pollingInterval: 10
  triggers:
    - type: nats-jetstream
      metadata:
        natsServerMonitoringEndpoint: nats.damquake.svc.cluster.local:8222
        account: $G
        stream: DAMQUAKE_BLOCKS
        consumer: hazard_workers
        lagThreshold: "4"
