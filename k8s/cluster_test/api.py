"""Calls to the test's own API server, directly and through kubectl."""
import json
import os
import ssl
import subprocess
import urllib.request
from pathlib import Path
from typing import Any

Json = dict[str, Any]


class Api:
    def __init__(self, address: str, certificate: Path, token: str, folder: Path) -> None:
        self._address, self._token, self._folder = address, token, folder
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}),
            urllib.request.HTTPSHandler(context=ssl.create_default_context(cafile=certificate)))
        self.kubeconfig = folder / "kubeconfig"
        self.kubeconfig.write_text(json.dumps({
            "apiVersion": "v1", "kind": "Config", "current-context": "test",
            "clusters": [{"name": "test", "cluster": {"server": address, "certificate-authority": str(certificate)}}],
            "users": [{"name": "test", "user": {"token": token}}],
            "contexts": [{"name": "test", "context": {"cluster": "test", "user": "test"}}]}))

    def call(self, method: str, path: str, body: Json | None = None) -> Json:
        kind = "application/merge-patch+json" if method == "PATCH" else "application/json"
        request = urllib.request.Request(
            self._address + path, None if body is None else json.dumps(body).encode(),
            {"Authorization": f"Bearer {self._token}", "Content-Type": kind}, method=method)
        with self._opener.open(request, timeout=60) as reply:
            return json.load(reply)

    def items(self, path: str) -> list[Json]:
        return self.call("GET", path)["items"] or []

    def kubectl(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            ["kubectl", f"--kubeconfig={self.kubeconfig}", *arguments],
            env=environment(self._folder), capture_output=True, text=True)


def environment(home: Path) -> dict[str, str]:
    """Leaves out the user's own cluster, proxy and home folder."""
    return {"PATH": os.environ["PATH"], "HOME": str(home)}
