# The memory limits add up to 5 GiB, so that the pods together cannot exhaust the machine.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: contact-solver
spec:
  template:
    spec:
      containers:
        - name: contact-solver
          env:
            - name: FIXTUREMESH_DISK_CACHE_MB
              value: "1000"
          resources:
            requests:
              cpu: 500m
              memory: 2Gi
              ephemeral-storage: 3328Mi
            limits:
              memory: 2Gi
      volumes:
        - name: cache
          emptyDir:
            sizeLimit: 3Gi
---
# With equal bounds it needs no metrics server.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: contact-solver
spec:
  minReplicas: 1
  maxReplicas: 1
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: optimizer
spec:
  template:
    spec:
      containers:
        - name: optimizer
          resources:
            requests:
              cpu: 100m
              memory: 256Mi
            limits:
              memory: 768Mi
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: gateway
spec:
  template:
    spec:
      containers:
        - name: gateway
          resources:
            requests:
              cpu: 100m
              memory: 256Mi
              ephemeral-storage: 1280Mi
            limits:
              memory: 768Mi
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 1Gi
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: model-store
spec:
  template:
    spec:
      containers:
        - name: model-store
          resources:
            requests:
              cpu: 100m
              memory: 256Mi
            limits:
              cpu: "2"
              memory: 1Gi
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: models
spec:
  resources:
    requests:
      storage: 5Gi
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: postgres
spec:
  template:
    spec:
      containers:
        - name: postgres
          resources:
            requests:
              cpu: 100m
              memory: 256Mi
            limits:
              memory: 512Mi
