"""Checks of the manifests on a real control plane with simulated nodes. k8s/test-cluster.sh runs them."""
