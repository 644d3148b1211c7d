apiVersion: v1
kind: ServiceAccount
metadata:
  name: model-store
automountServiceAccountToken: false
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: model-store
spec:
  replicas: 1
  # The volume takes one writer. Runs wait out the restart.
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: model-store
  template:
    metadata:
      labels:
        app.kubernetes.io/name: model-store
    spec:
      serviceAccountName: model-store
      enableServiceLinks: false
      # Longer than the pause before the stop and FIXTUREMESH_DRAIN_SECONDS together.
      terminationGracePeriodSeconds: 60
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        # Otherwise the kubelet visits every stored file at each start.
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: model-store
          image: fixturemesh/model-store
          envFrom:
            - configMapRef:
                name: fixturemesh
          env:
            - name: FIXTUREMESH_SERVICE_KEY
              valueFrom:
                secretKeyRef:
                  name: fixturemesh
                  key: service-key
            - name: FIXTUREMESH_DATA
              value: /data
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
              cpu: "500m"
              memory: 2Gi
              # The emptyDir volumes and the logs. The scheduler does not count a sizeLimit.
              ephemeral-storage: 256Mi
            limits:
              cpu: "4"
              memory: 8Gi
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: tmp
              mountPath: /tmp
            - name: models
              mountPath: /data
      volumes:
        - name: tmp
          emptyDir:
            sizeLimit: 64Mi
        - name: models
          persistentVolumeClaim:
            claimName: models
---
apiVersion: v1
kind: Service
metadata:
  name: model-store
spec:
  selector:
    app.kubernetes.io/name: model-store
  ports:
    - name: grpc
      port: 7410
      targetPort: grpc
---
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: models
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 100Gi
