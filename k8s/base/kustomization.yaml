apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - model-store.yaml
  - contact-solver.yaml
  - optimizer.yaml
  - gateway.yaml
  - postgres.yaml
  - network-policies.yaml
labels:
  - pairs:
      app.kubernetes.io/part-of: fixturemesh
    includeTemplates: true
configMapGenerator:
  - name: fixturemesh
    literals:
      - FIXTUREMESH_LISTEN=http://[::]:7410
      - FIXTUREMESH_HEALTH_LISTEN=http://[::]:7419
      - FIXTUREMESH_MODEL_STORE=http://model-store:7410
      - FIXTUREMESH_SOLVER=http://contact-solver:7410
      - FIXTUREMESH_LOG_FORMAT=json
