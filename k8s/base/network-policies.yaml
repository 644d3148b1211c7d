# Nothing gets in or out of these pods but name look-ups and what follows. The kubelet's probes are always let in.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: deny-all-but-dns
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/part-of: fixturemesh
  policyTypes: [Ingress, Egress]
  egress:
    - ports:
        - port: 53
          protocol: UDP
        - port: 53
          protocol: TCP
---
# Callers come from namespaces that are labelled fixturemesh-client=true.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: optimizer
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: optimizer
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              fixturemesh-client: "true"
      ports:
        - port: 7410
        - port: 7411
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: gateway
      ports:
        - port: 7410
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: model-store
      ports:
        - port: 7410
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: contact-solver
      ports:
        - port: 7410
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: postgres
      ports:
        - port: 5432
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: gateway
      ports:
        - port: 7410
---
# The gateway takes the same callers, and what the optimizer relays. It reaches nothing but the optimizer.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gateway
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: gateway
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              fixturemesh-client: "true"
      ports:
        - port: 7410
        - port: 7411
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: optimizer
      ports:
        - port: 7410
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: optimizer
      ports:
        - port: 7410
---
# Solvers take calls from the optimizer, and read models.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: contact-solver
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: contact-solver
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: optimizer
      ports:
        - port: 7410
  egress:
    - to:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: model-store
      ports:
        - port: 7410
---
# The model store calls nobody.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: model-store
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: model-store
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: optimizer
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: contact-solver
      ports:
        - port: 7410
---
# Only the optimizer reaches the history.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: postgres
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: postgres
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: optimizer
      ports:
        - port: 5432
