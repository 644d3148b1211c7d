"""Assertions about a cluster, which reaches each state in its own time."""
import time
from collections.abc import Callable

PATIENCE_SECONDS = 90


class Failure(Exception):
    pass


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise Failure(complaint)


def wait_until(what: str, holds: Callable[[], object]) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not holds():
        require(time.monotonic() < deadline, f"waited {PATIENCE_SECONDS} s until {what}")
        time.sleep(0.5)
