"""Starts etcd, an API server, a controller manager and a scheduler on loopback, and stops them again."""
import secrets
import socket
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from .api import Api, environment
from .waiting import require, wait_until


class Servers(ExitStack):
    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._started: dict[str, subprocess.Popen[bytes]] = {}

    def start(self, program: str, *arguments: str) -> None:
        with open(self._folder / f"{program}.log", "wb") as log:
            process = subprocess.Popen([program, *arguments], env=environment(self._folder), stdout=log, stderr=log)
        self._started[program] = process
        self.callback(process.wait)
        # Their data is thrown away, so a clean stop would only take longer.
        self.callback(process.kill)

    def alive(self) -> bool:
        for program, process in self._started.items():
            if process.poll() is not None:
                require(False, f"{program} ended: {(self._folder / f'{program}.log').read_text()[-2000:]}")
        return True


def free_ports(count: int) -> list[int]:
    with ExitStack() as held:
        ports = [held.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1] for _ in range(count)]
    return ports


def answers(api: Api) -> bool:
    try:
        return bool(api.call("GET", "/api/v1/namespaces/default"))
    except OSError:
        return False


@contextmanager
def control_plane(folder: Path) -> Iterator[Api]:
    client_port, peer_port, port = free_ports(3)
    etcd, peer = f"http://127.0.0.1:{client_port}", f"http://127.0.0.1:{peer_port}"
    key, certificate, tokens = folder / "key.pem", folder / "certificate.pem", folder / "tokens.csv"
    subprocess.run(
        ["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", certificate,
         "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"], check=True, capture_output=True)
    token = secrets.token_hex(16)
    tokens.write_text(f"{token},test,test,system:masters\n")
    api = Api(f"https://127.0.0.1:{port}", certificate, token, folder)

    with Servers(folder) as servers:
        servers.start(
            "etcd", f"--data-dir={folder}/etcd", f"--listen-client-urls={etcd}", f"--advertise-client-urls={etcd}",
            f"--listen-peer-urls={peer}", f"--initial-advertise-peer-urls={peer}", f"--initial-cluster=default={peer}")
        servers.start(
            "kube-apiserver", f"--etcd-servers={etcd}", "--bind-address=127.0.0.1", f"--secure-port={port}",
            "--advertise-address=127.0.0.1", "--endpoint-reconciler-type=none",
            f"--tls-cert-file={certificate}", f"--tls-private-key-file={key}",
            f"--token-auth-file={tokens}", "--authorization-mode=RBAC", "--service-cluster-ip-range=198.51.100.0/24",
            "--service-account-issuer=test", f"--service-account-key-file={key}",
            f"--service-account-signing-key-file={key}",
            # The first keeps each check's pods on its own nodes. The second would wait for a node's heartbeat.
            "--enable-admission-plugins=PodNodeSelector", "--disable-admission-plugins=TaintNodesByCondition")
        wait_until("the API server answers", lambda: servers.alive() and answers(api))
        common = [f"--kubeconfig={api.kubeconfig}", "--secure-port=0", "--leader-elect=false"]
        servers.start(
            "kube-controller-manager", *common, "--controllers=*,-node-lifecycle-controller", "--kube-api-qps=200",
            "--pvclaimbinder-sync-period=2s", "--horizontal-pod-autoscaler-sync-period=3s")
        servers.start("kube-scheduler", *common)
        wait_until("the controllers work", lambda: servers.alive() and api.items("/api/v1/serviceaccounts"))
        yield api
        servers.alive()
