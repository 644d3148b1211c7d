"""Stands in for the kubelets and a storage class: it reports pods as started or gone, and makes volumes."""
import itertools
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.error import HTTPError

from . import pods
from .api import Api, Json


class Simulator:
    def __init__(self, api: Api) -> None:
        self._api = api
        # Only written into records. The range is reserved for documentation.
        self._addresses = itertools.cycle(f"192.0.2.{host}" for host in range(1, 255))
        # By namespace: which pods pass their readiness probe. All do where there is no entry.
        self.probes: dict[str, Callable[[Json], bool]] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        stop = threading.Event()
        with ThreadPoolExecutor(1) as thread:
            loop = thread.submit(self._run, stop)
            try:
                yield
            finally:
                stop.set()
                loop.result()

    def _run(self, stop: threading.Event) -> None:
        while not stop.wait(0.5):
            for resource, tend in (("persistentvolumeclaims", self._provision), ("pods", self._report)):
                for item in self._api.items(f"/api/v1/{resource}"):
                    try:
                        tend(item)
                    except HTTPError as error:
                        # It is gone, or was made in the last round.
                        if error.code not in (404, 409):
                            raise

    def _provision(self, claim: Json) -> None:
        if claim["status"]["phase"] == "Pending":
            self._api.call("POST", "/api/v1/persistentvolumes", {
                "metadata": {"name": claim["metadata"]["uid"]},
                "spec": {
                    "capacity": claim["spec"]["resources"]["requests"], "accessModes": claim["spec"]["accessModes"],
                    "claimRef": {key: claim["metadata"][key] for key in ("namespace", "name", "uid")},
                    "hostPath": {"path": "/simulated"}}})

    def _report(self, pod: Json) -> None:
        if "nodeName" not in pod["spec"]:
            return
        namespace, uid = pod["metadata"]["namespace"], pod["metadata"]["uid"]
        path = f"/api/v1/namespaces/{namespace}/pods/{pods.name(pod)}"
        if pods.is_leaving(pod):
            self._api.call("DELETE", path, {"gracePeriodSeconds": 0, "preconditions": {"uid": uid}})
            return
        ready = self.probes.get(namespace, lambda _: True)(pod)
        if pod["status"]["phase"] != "Running" or ready != pods.is_ready(pod):
            address = pod["status"].get("podIP") or next(self._addresses)
            self._api.call("PATCH", path + "/status", {"metadata": {"uid": uid}, "status": {
                "phase": "Running", "podIP": address, "podIPs": [{"ip": address}],
                "conditions": [{"type": "PodScheduled", "status": "True"}, {"type": "Ready", "status": str(ready)}]}})
