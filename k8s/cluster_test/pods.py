"""What a pod's record says."""
from .api import Json


def name(pod: Json) -> str:
    return pod["metadata"]["name"]


def condition(pod: Json, kind: str) -> Json:
    return next((each for each in pod["status"].get("conditions", []) if each["type"] == kind), {})


def is_ready(pod: Json) -> bool:
    return condition(pod, "Ready").get("status") == "True"


def is_leaving(pod: Json) -> bool:
    return "deletionTimestamp" in pod["metadata"]


def millicores(pod: Json) -> int:
    cpu = pod["spec"]["containers"][0]["resources"]["requests"]["cpu"]
    return int(cpu[:-1]) if cpu.endswith("m") else 1000 * int(cpu)
