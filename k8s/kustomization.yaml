# Your deployment. docs/kubernetes.md says how to build the images and make the secret.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: fixturemesh
resources:
  - base
# components:
#   - components/tls
#   - components/signing
#   - components/eventstoredb
images:
  - name: fixturemesh/model-store
    newName: fixturemesh/model-store
    newTag: 1.2.0
  - name: fixturemesh/contact-solver
    newName: fixturemesh/contact-solver
    newTag: 1.2.0
  - name: fixturemesh/optimizer
    newName: fixturemesh/optimizer
    newTag: 1.2.0
  - name: fixturemesh/gateway
    newName: fixturemesh/gateway
    newTag: 1.2.0
