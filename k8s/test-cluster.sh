#!/usr/bin/env bash
# Tests the alert rules with promtool, and the manifests on a real Kubernetes control plane with simulated nodes.
# It needs micromamba, git and openssl, installs the rest under artifacts/, and its servers listen only on loopback.
# Arguments choose checks by a part of their name, and --manifests FOLDER tests another copy of k8s/.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
tools=$root/artifacts/cluster
PATH=$tools/bin:$root/artifacts/promtool/usr/bin:$PATH

if [[ ! -x $tools/bin/kube-apiserver ]]; then
  command -v micromamba >/dev/null || { echo "Install micromamba first." >&2; exit 1; }
  micromamba create -y -q -p "$tools" --override-channels -c conda-forge \
    kubernetes-server=1.34.3 kubernetes-client=1.34.3 etcd
fi

# conda-forge's prometheus has no promtool. Debian's is only unpacked, since installing it would start a server.
if ! command -v promtool >/dev/null; then
  command -v apt-get >/dev/null || { echo "Install promtool first." >&2; exit 1; }
  mkdir -p "$root/artifacts/promtool"
  (
    cd "$root/artifacts/promtool"
    apt-get download -qq prometheus
    dpkg-deb --extract prometheus_*.deb .
    rm prometheus_*.deb
  )
fi

promtool check rules "$root/k8s/monitoring/alerts.yaml"
promtool test rules "$root/k8s/monitoring/alerts.test.yaml"
PYTHONPATH=$root/k8s exec /usr/bin/python3 -B -m cluster_test "$@"
