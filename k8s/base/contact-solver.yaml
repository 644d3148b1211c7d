apiVersion: v1
kind: ServiceAccount
metadata:
  name: contact-solver
automountServiceAccountToken: false
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: contact-solver
spec:
  # An old pod makes room for each new one, since a full cluster has none for a third.
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: contact-solver
  template:
    metadata:
      labels:
        app.kubernetes.io/name: contact-solver
    spec:
      serviceAccountName: contact-solver
      enableServiceLinks: false
      # Longer than the pause before the stop and FIXTUREMESH_DRAIN_SECONDS together.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: contact-solver
      containers:
        - name: contact-solver
          image: fixturemesh/contact-solver
          envFrom:
            - configMapRef:
                name: fixturemesh
          env:
            - name: FIXTUREMESH_DISK_CACHE
              value: /var/cache/fixturemesh
            - name: FIXTUREMESH_DISK_CACHE_MB
              value: "10000"
            - name: FIXTUREMESH_SERVICE_KEY
              valueFrom:
                secretKeyRef:
                  name: fixturemesh
                  key: service-key
          ports:
            - name: grpc
              containerPort: 7410
            - name: health
              containerPort: 7419
          startupProbe:
            grpc:
              port: 7419
              service: liveness
            periodSeconds: 2
            failureThreshold: 30
          livenessProbe:
            grpc:
              port: 7419
              service: liveness
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            grpc:
              port: 7419
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Lets callers learn that the pod is leaving before it stops taking calls.
            preStop:
              sleep:
                seconds: 5
          resources:
            requests:
              cpu: "2"
              memory: 8Gi
              # The emptyDir volumes and the logs. The scheduler does not count a sizeLimit.
              ephemeral-storage: 19Gi
            limits:
              cpu: "2"
              memory: 8Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            - name: cache
              mountPath: /var/cache/fixturemesh
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
        # A file that was dropped still takes its room while it is mapped, so the limit adds the pod's memory.
        - name: cache
          emptyDir:
            sizeLimit: 18Gi
---
# Headless, so that the name gives every pod's address and the optimizer can spread its calls.
apiVersion: v1
kind: Service
metadata:
  name: contact-solver
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: contact-solver
  ports:
    - name: grpc
      port: 7410
      targetPort: grpc
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: contact-solver
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: contact-solver
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
  behavior:
    # A new pod has to load its models again, so pods are kept through short lulls.
    scaleDown:
      stabilizationWindowSeconds: 600
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: contact-solver
spec:
  maxUnavailable: 1
  # A pod that serves nobody must not hold up a drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: contact-solver
