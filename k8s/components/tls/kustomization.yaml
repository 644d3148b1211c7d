# TLS for callers and between the services. It needs the secret fixturemesh-tls, with tls.crt, tls.key and ca.crt, for
# the names model-store, contact-solver, optimizer and the one that callers use. The gateway must not be able to pass
# for one of those, so it has the secret fixturemesh-gateway-tls, with the same three files, for the name gateway.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - name: fixturemesh
    behavior: merge
    literals:
      - FIXTUREMESH_LISTEN=https://[::]:7410
      - FIXTUREMESH_MODEL_STORE=https://model-store:7410
      - FIXTUREMESH_SOLVER=https://contact-solver:7410
      - FIXTUREMESH_TLS_CERT=/tls/tls.crt
      - FIXTUREMESH_TLS_KEY=/tls/tls.key
      - FIXTUREMESH_TLS_CA=/tls/ca.crt
patches:
  - target:
      kind: Deployment
    patch: |-
      - op: add
        path: /spec/template/spec/volumes/-
        value:
          name: tls
          secret:
            secretName: fixturemesh-tls
            defaultMode: 288
      - op: add
        path: /spec/template/spec/containers/0/volumeMounts/-
        value:
          name: tls
          mountPath: /tls
          readOnly: true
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
                  - name: FIXTUREMESH_HTTP_LISTEN
                    value: https://[::]:7411
                  - name: FIXTUREMESH_GATEWAY
                    value: https://gateway:7410
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: gateway
      spec:
        template:
          spec:
            containers:
              - name: gateway
                env:
                  - name: FIXTUREMESH_HTTP_LISTEN
                    value: https://[::]:7411
                  - name: FIXTUREMESH_OPTIMIZER
                    value: https://optimizer:7410
            volumes:
              - name: tls
                secret:
                  secretName: fixturemesh-gateway-tls
