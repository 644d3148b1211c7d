# Keeps the history in an EventStoreDB or KurrentDB cluster that you run, instead of PostgreSQL. It needs the key
# "events", with the connection string, in the secret fixturemesh. The secret fixturemesh-events-tls, if there is one,
# is mounted at /events-tls for tlsCaFile, userCertFile and userKeyFile.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
# Scaled down and not left out, because `kubectl apply` leaves running whatever it is no longer given. The volume stays.
replicas:
  - name: postgres
    count: 0
patches:
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: optimizer
      spec:
        template:
          spec:
            containers:
              - name: optimizer
                env:
                  - name: PGPASSWORD
                    $patch: delete
                  - name: FIXTUREMESH_EVENTS
                    value: null
                    valueFrom:
                      secretKeyRef:
                        name: fixturemesh
                        key: events
                volumeMounts:
                  - name: events-tls
                    mountPath: /events-tls
                    readOnly: true
            volumes:
              - name: events-tls
                secret:
                  secretName: fixturemesh-events-tls
                  optional: true
                  defaultMode: 288
  - target:
      kind: NetworkPolicy
      name: optimizer
    patch: |-
      - op: replace
        path: /spec/egress/2
        value:
          ports:
            - port: 2113
