apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: riskgrid
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: riskgrid
  minReplicas: 3
  maxReplicas: 12
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
  behavior:
    # A silo that leaves takes its caches with it, and the runs that it coordinates start again. So they leave slowly.
    scaleDown:
      stabilizationWindowSeconds: 900
      policies:
        - type: Pods
          value: 1
          periodSeconds: 300
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: riskgrid
spec:
  maxUnavailable: 1
  # A silo that can't join the cluster must not keep a node from being drained.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: riskgrid
