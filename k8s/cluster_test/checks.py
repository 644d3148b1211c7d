"""What the manifests must do on a cluster. Each check gets a site of its own."""
import itertools
from collections.abc import Callable
from functools import partial
from urllib.error import HTTPError

from . import manifests, pods
from .site import Site
from .waiting import Failure, require, wait_until

RELEASE_1_1 = "fee0d3a"
LAPTOP = "overlays/laptop"
REPLICATED = ("contact-solver", "optimizer", "gateway")
PODS = 8
# The smallest cluster that docs/kubernetes.md gives.
SMALLEST = {"cpu": "7", "memory": "20.5Gi", "disk": "57Gi"}


def every_variant_is_admitted(site: Site) -> None:
    names = sorted(folder.name for folder in (site.source / "components").iterdir())
    for count in range(len(names) + 1):
        for chosen in itertools.combinations(names, count):
            site.apply(manifests.components(*chosen), dry=True)
    for overlay in site.source.glob("overlays/*"):
        site.apply(overlay=f"overlays/{overlay.name}", dry=True)


def unrestricted_pod_is_noticed(site: Site) -> None:
    """Shows that the check above can fail."""
    patch = '[{"op": "remove", "path": "/spec/template/spec/securityContext"}]'
    try:
        site.apply(f"patches: [{{target: {{kind: StatefulSet}}, patch: '{patch}'}}]", dry=True)
    except Failure as failure:
        require("PodSecurity" in str(failure), f"refused for another cause: {failure}")
    else:
        raise Failure("a pod that may run as root was admitted with no warning")


def rollout_needs_no_spare_room(service: str, site: Site) -> None:
    site.add_node(**SMALLEST)
    site.apply()
    site.wait_for_rollout(PODS)
    require(sum(map(pods.millicores, site.pods())) == 1000 * int(SMALLEST["cpu"]), "the node is not full")
    old = site.ready(service)

    site.hold_new_pods()
    site.kubectl("rollout", "restart", f"deployment/{service}")
    wait_until("a new pod has found room", lambda: any(
        pods.name(pod) not in old and pod["status"]["phase"] == "Running" for pod in site.pods(service)))
    require(site.ready(service), "no pod serves while the first new one starts")

    site.probe(lambda _: True)
    site.wait_for_rollout(PODS)
    require(not old & site.ready(service), "an old pod is left")


def lower_maximum_frees_a_rollout(site: Site) -> None:
    """Solvers that the autoscaler asks for in vain count as unavailable, and so hold a rollout up."""
    site.add_node(**SMALLEST)
    site.apply()
    site.wait_for_rollout(PODS)
    old = site.ready("contact-solver")
    site.kubectl("patch", "hpa/contact-solver", "--patch", '{"spec": {"minReplicas": 4}}')
    wait_until("four solvers are asked for", lambda: len(site.pods("contact-solver")) == 4)
    site.kubectl("rollout", "restart", "deployment/contact-solver")
    wait_until("the rollout has begun", lambda: any(
        "kubectl.kubernetes.io/restartedAt" in pod["metadata"].get("annotations", {}) for pod in site.pods()))
    require(site.ready("contact-solver") == old, "the rollout was not held up")

    site.kubectl("patch", "hpa/contact-solver", "--patch", '{"spec": {"minReplicas": 2, "maxReplicas": 2}}')
    site.wait_for_rollout(PODS)


def drain_evicts_unready_pods(site: Site) -> None:
    node = site.add_node()
    site.apply()
    site.wait_for_rollout(PODS)
    site.probe(lambda _: False)
    wait_until("the budgets count no healthy pod", lambda: healthy_by_budget(site) == [0] * len(REPLICATED))

    site.kubectl("drain", node, "--delete-emptydir-data", "--timeout=60s")


def eviction_spares_the_last_ready_pod(site: Site) -> None:
    site.add_node()
    site.apply()
    site.wait_for_rollout(PODS)
    wait_until("the budgets count every pod", lambda: healthy_by_budget(site) == [2] * len(REPLICATED))
    site.hold_new_pods()

    for service in REPLICATED:
        evicted = [evict(site, pod) for pod in site.ready(service)]
        require(evicted == [True, False], f"the evictions of {service} gave {evicted}")


def scheduler_counts_the_cache(site: Site) -> None:
    # The cache alone would fill this disk. The gateways are left out, so that they are not what fills it.
    small = site.add_node(disk="18Gi")
    site.apply("replicas: [{name: gateway, count: 0}]")
    wait_until("both solvers are refused for want of disk", lambda: 2 == sum(
        "Insufficient ephemeral-storage" in pods.condition(pod, "PodScheduled").get("message", "")
        for pod in site.pods("contact-solver")))

    site.add_node()
    site.wait_for_rollout(PODS - 2)
    require(all(pod["spec"]["nodeName"] != small for pod in site.pods("contact-solver")), "a solver has too little")


def eventstoredb_stops_postgres(site: Site) -> None:
    site.add_node()
    site.apply()
    site.wait_for_rollout(PODS)
    before = volumes(site)
    require("history-postgres-0" in before, "PostgreSQL has no volume")

    site.apply(manifests.components("eventstoredb"))
    wait_until("PostgreSQL has stopped", lambda: not site.pods("postgres"))
    site.wait_for_rollout(PODS - 1)

    site.apply()
    site.wait_for_rollout(PODS)
    require(volumes(site) == before, "PostgreSQL came back on another volume")


def upgrade_hides_old_optimizers(site: Site) -> None:
    release = manifests.of_commit(RELEASE_1_1, site.scratch)
    site.add_node(**SMALLEST)
    site.apply(source=release)
    site.wait_for_rollout(PODS - 2)
    old = site.ready("optimizer")
    wait_until("the Service leads to the old optimizers", lambda: site.endpoints("optimizer") == old)

    site.hold_new_pods()
    site.apply()
    wait_until("the Service leads to no old optimizer", lambda: not old & site.endpoints("optimizer"))
    require(old & site.ready("optimizer"), "no old optimizer was left to hide")

    site.probe(lambda _: True)
    site.wait_for_rollout(PODS)
    require(not old & site.ready("optimizer"), "an old optimizer is left")
    for service in ("optimizer", "gateway"):
        wait_until(f"the Service leads to each new {service}", lambda: site.endpoints(service) == site.ready(service))


def laptop_fits_one_small_node(site: Site) -> None:
    # What a node of 2 CPUs and 6 GB has left, if the cluster's own pods take 1 CPU and 1 GB.
    site.add_node(cpu="1", memory="5G", disk="10Gi")
    site.apply(overlay=LAPTOP)
    site.wait_for_rollout(5)
    site.kubectl("rollout", "restart", "deployment")
    site.wait_for_rollout(5)


def healthy_by_budget(site: Site) -> list[int]:
    return [each["status"]["currentHealthy"] for each in site.items("apis/policy/v1", "poddisruptionbudgets")]


def volumes(site: Site) -> dict[str, str]:
    claims = site.items("api/v1", "persistentvolumeclaims")
    return {claim["metadata"]["name"]: claim["spec"]["volumeName"] for claim in claims}


def evict(site: Site, pod: str) -> bool:
    eviction = {"apiVersion": "policy/v1", "kind": "Eviction", "metadata": {"name": pod}}
    try:
        site.api.call("POST", f"/api/v1/namespaces/{site.name}/pods/{pod}/eviction", eviction)
    except HTTPError as error:
        if error.code != 429:
            raise
        return False
    return True


CHECKS: dict[str, Callable[[Site], None]] = {
    **{check.__name__.replace("_", "-"): check for check in (
        every_variant_is_admitted, unrestricted_pod_is_noticed, drain_evicts_unready_pods,
        eviction_spares_the_last_ready_pod, scheduler_counts_the_cache, eventstoredb_stops_postgres,
        upgrade_hides_old_optimizers, laptop_fits_one_small_node, lower_maximum_frees_a_rollout)},
    **{f"rollout-of-{each}-needs-no-spare-room": partial(rollout_needs_no_spare_room, each) for each in REPLICATED},
}
