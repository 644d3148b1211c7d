apiVersion: v1
kind: ServiceAccount
metadata:
  name: optimizer
automountServiceAccountToken: false
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: optimizer
spec:
  replicas: 2
  # An old pod makes room for each new one, since a full cluster has none for a third.
  strategy:
    rollingUpdate:
      maxSurge: 0
      maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: optimizer
  template:
    metadata:
      labels:
        app.kubernetes.io/name: optimizer
        # For the Service. It stays out of the selector above, which cannot be changed once applied.
        fixturemesh/generation: "3"
    spec:
      serviceAccountName: optimizer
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
              app.kubernetes.io/name: optimizer
      containers:
        - name: optimizer
          image: fixturemesh/optimizer
          envFrom:
            - configMapRef:
                name: fixturemesh
          env:
            - name: FIXTUREMESH_SERVICE_KEY
              valueFrom:
                secretKeyRef:
                  name: fixturemesh
                  key: service-key
            - name: FIXTUREMESH_INSTANCE
              valueFrom:
                fieldRef:
                  fieldPath: metadata.name
            - name: FIXTUREMESH_EVENTS
              value: postgresql://fixturemesh@postgres:5432/fixturemesh
            - name: PGPASSWORD
              valueFrom:
                secretKeyRef:
                  name: fixturemesh
                  key: postgres-password
            # Leave this key out of the secret if FIXTUREMESH_AUTH_AUTHORITY names an identity provider.
            - name: FIXTUREMESH_AUTH_KEY
              valueFrom:
                secretKeyRef:
                  name: fixturemesh
                  key: auth-key
                  optional: true
            # The page, uploads and documents are relayed there. Without this, the optimizer would host them itself.
            - name: FIXTUREMESH_GATEWAY
              value: http://gateway:7410
            - name: FIXTUREMESH_HTTP_LISTEN
              value: http://[::]:7411
          ports:
            - name: grpc
              containerPort: 7410
            - name: http
              containerPort: 7411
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
              cpu: "500m"
              memory: 512Mi
              # The emptyDir volumes and the logs. The scheduler does not count a sizeLimit.
              ephemeral-storage: 256Mi
            limits:
              cpu: "2"
              memory: 2Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
---
apiVersion: v1
kind: Service
metadata:
  name: optimizer
spec:
  ipFamilyPolicy: PreferDualStack
  selector:
    app.kubernetes.io/name: optimizer
    # During an upgrade, no new connection goes to a pod of an older release.
    fixturemesh/generation: "3"
  ports:
    - name: grpc
      port: 7410
      targetPort: grpc
    - name: http
      port: 7411
      targetPort: http
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: optimizer
spec:
  maxUnavailable: 1
  # A pod that serves nobody must not hold up a drain.
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: optimizer
