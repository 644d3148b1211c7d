"""Runs the chosen checks side by side on one control plane, and exits 1 if any fails."""
import argparse
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .checks import CHECKS
from .control_plane import control_plane
from .manifests import REPOSITORY
from .simulator import Simulator
from .site import Site
from .waiting import Failure


def passes(site: Site) -> bool:
    try:
        CHECKS[site.name](site)
    except (Failure, OSError) as failure:
        print(f"FAIL {site.name}: {failure}", flush=True)
        return False
    print(f"ok   {site.name}", flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(prog="k8s/test-cluster.sh")
    parser.add_argument("parts", nargs="*", default=[""], help="run only the checks with one of these in their name")
    parser.add_argument("--manifests", type=Path, default=REPOSITORY / "k8s", help="another copy of k8s/ to test")
    arguments = parser.parse_args()
    names = [name for name in CHECKS if any(part in name for part in arguments.parts)]
    if not names:
        parser.error(f"the checks are {', '.join(CHECKS)}")

    # Unwinding stops the servers, which Python's own response to SIGTERM would leave running.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    # The threads are joined last, so that an interrupted check ends when its server does.
    with ThreadPoolExecutor(len(names)) as threads, tempfile.TemporaryDirectory() as folder:
        with control_plane(Path(folder)) as api:
            simulator = Simulator(api)
            with simulator.running():
                sites = [Site(name, api, simulator, arguments.manifests, Path(folder)) for name in names]
                passed = sum(threads.map(passes, sites))
    print(f"{passed} of {len(names)} checks passed.")
    return 0 if passed == len(names) else 1


sys.exit(main())
