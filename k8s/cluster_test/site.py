"""One check's part of the cluster: a namespace at the "restricted" level, and nodes that only it uses."""
from collections.abc import Callable
from pathlib import Path

from . import manifests, pods
from .api import Api, Json
from .simulator import Simulator
from .waiting import require, wait_until


class Site:
    def __init__(self, name: str, api: Api, simulator: Simulator, source: Path, scratch: Path) -> None:
        self.name, self.api, self.source, self.scratch = name, api, source, scratch
        self._simulator = simulator
        self._nodes = 0
        api.call("POST", "/api/v1/namespaces", {"metadata": {
            "name": name,
            "labels": {f"pod-security.kubernetes.io/{mode}": "restricted" for mode in ("enforce", "warn")},
            "annotations": {"scheduler.alpha.kubernetes.io/node-selector": f"site={name}"}}})

    def add_node(self, cpu: str = "64", memory: str = "256Gi", disk: str = "500Gi") -> str:
        self._nodes += 1
        node = f"{self.name}-{self._nodes}"
        room = {"cpu": cpu, "memory": memory, "ephemeral-storage": disk, "pods": "110"}
        self.api.call("POST", "/api/v1/nodes", {
            "metadata": {"name": node, "labels": {"site": self.name, "kubernetes.io/hostname": node}},
            "status": {"capacity": room, "allocatable": room, "conditions": [{"type": "Ready", "status": "True"}]}})
        return node

    def kubectl(self, *arguments: str) -> None:
        result = self.api.kubectl("--namespace", self.name, *arguments)
        require(result.returncode == 0, f"kubectl {arguments[0]}: {result.stderr.strip()[-600:]}")

    def apply(self, addition: str = "", overlay: str = ".", source: Path | None = None, dry: bool = False) -> None:
        folder = manifests.edited(source or self.source, self.scratch, overlay, self.name, addition)
        self.kubectl("apply", "-k", str(folder), "--warnings-as-errors", f"--dry-run={'server' if dry else 'none'}")

    def probe(self, passes: Callable[[Json], bool]) -> None:
        self._simulator.probes[self.name] = passes

    def hold_new_pods(self) -> None:
        known = {pods.name(pod) for pod in self.pods()}
        self.probe(lambda pod: pods.name(pod) in known)

    def items(self, group: str, resource: str) -> list[Json]:
        return self.api.items(f"/{group}/namespaces/{self.name}/{resource}")

    def pods(self, service: str = "") -> list[Json]:
        return self.items("api/v1", "pods" + (f"?labelSelector=app.kubernetes.io/name={service}" if service else ""))

    def ready(self, service: str = "") -> set[str]:
        return {pods.name(pod) for pod in self.pods(service) if pods.is_ready(pod) and not pods.is_leaving(pod)}

    def endpoints(self, service: str) -> set[str]:
        """The pods behind a Service, with those that are leaving: a proxy falls back on them when none is ready."""
        query = f"endpointslices?labelSelector=kubernetes.io/service-name={service}"
        return {
            endpoint["targetRef"]["name"]
            for part in self.items("apis/discovery.k8s.io/v1", query) for endpoint in part.get("endpoints") or []}

    def wait_for_rollout(self, count: int) -> None:
        """Waits until there are just so many pods, all ready and of their workload's latest template."""
        def done() -> bool:
            workloads = self.items("apis/apps/v1", "deployments") + self.items("apis/apps/v1", "statefulsets")
            return all(map(is_rolled_out, workloads)) and len(self.ready()) == len(self.pods()) == count

        wait_until(f"{count} pods are up to date and ready", done)


def is_rolled_out(workload: Json) -> bool:
    status = workload["status"]
    return status.get("observedGeneration") == workload["metadata"]["generation"] and all(
        status.get(count, 0) == workload["spec"]["replicas"]
        for count in ("replicas", "updatedReplicas", "readyReplicas"))
