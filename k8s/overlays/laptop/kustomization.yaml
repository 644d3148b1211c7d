# One small pod of each kind, for a cluster of 2 CPUs and 6 GB. docs/kubernetes.md says what it gives up.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: fixturemesh
resources:
  - ../../base
# The images that k8s/build-images.sh leaves in a local Docker.
images:
  - name: fixturemesh/model-store
    newTag: 1.2.0
  - name: fixturemesh/contact-solver
    newTag: 1.2.0
  - name: fixturemesh/optimizer
    newTag: 1.2.0
  - name: fixturemesh/gateway
    newTag: 1.2.0
replicas:
  - name: optimizer
    count: 1
  - name: gateway
    count: 1
patches:
  - path: sizes.yaml
  # A claim's template is replaced whole by a merge, so only its size is named here.
  - target:
      kind: StatefulSet
      name: postgres
    patch: |-
      - op: replace
        path: /spec/volumeClaimTemplates/0/spec/resources/requests/storage
        value: 5Gi
