"""Uploads a joint, sends one aircraft's measurement and prints the layout, using only the stubs generated from protos/.

    mkdir stubs
    protoc -I protos --python_out=stubs --grpc_out=stubs --plugin=protoc-gen-grpc=$(which grpc_python_plugin) $(find protos -name '*.proto')
    PYTHONPATH=stubs python3 examples/python/optimize.py 127.0.0.1:7410 RUN_ID

FIXTUREMESH_TOKEN gives the bearer token, and FIXTUREMESH_TLS_CA turns TLS on.
"""
import math
import os
import struct
import sys
from collections.abc import Iterator
from pathlib import Path

import grpc
from fixturemesh.v1 import events_pb2, models_pb2, models_pb2_grpc, parts_pb2, runs_pb2, runs_pb2_grpc

NODES = 21
CHUNK_BYTES = 1 << 20


def connect(address: str) -> grpc.Channel:
    roots = os.environ.get("FIXTUREMESH_TLS_CA")
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(Path(roots).read_bytes())) if roots else grpc.insecure_channel(address)


def chunks(values: list[float]) -> Iterator[models_pb2.UploadArrayRequest]:
    data = struct.pack(f"<{len(values)}d", *values)
    for start in range(0, len(data), CHUNK_BYTES):
        yield models_pb2.UploadArrayRequest(total_bytes=len(data), data=data[start:start + CHUNK_BYTES])


def measure() -> models_pb2.GapSample:
    """A made-up gauge's readings, taken anywhere and with no fastener in place. It missed one."""
    x = [0.0, 70.0, 160.0, 230.0, 310.0, 400.0, 500.0]
    gaps = [0.9, 1.0, 1.05, math.nan, 0.85, 0.7, 0.8]
    scan = models_pb2.Scan(x=x, y=[3.0] * len(x), gaps=gaps)
    return models_pb2.GapSample(name="aircraft 2", measured=models_pb2.MeasuredSample(gap_unit="mm", scans=[scan]))


def main(address: str, run_id: str) -> None:
    token = os.environ.get("FIXTUREMESH_TOKEN")
    headers = [("authorization", f"Bearer {token}")] if token else []
    channel = connect(address)
    models, runs = models_pb2_grpc.ModelServiceStub(channel), runs_pb2_grpc.RunServiceStub(channel)

    # A made-up strip over a rigid frame. Put your own compliance (mm/N) and gaps (mm) here.
    compliance = [0.002 * math.exp(-abs(i - j) / 4) * (1 + abs(i - j) / 4) for i in range(NODES) for j in range(NODES)]
    gaps = [0.8 + 0.2 * math.sin(i / 3) for i in range(NODES)]
    compliance_id, gaps_id = (models.UploadArray(chunks(values), metadata=headers).array_id for values in (compliance, gaps))
    joint = models_pb2.Joint(
        name="strip",
        nodes=[models_pb2.Node(id=str(i), x=25.0 * i) for i in range(NODES)],
        holes=[models_pb2.Hole(id=f"H{i}", node=i) for i in range(0, NODES, 2)],
        parts=[parts_pb2.Part(name="strip", compliance_array_id=compliance_id), parts_pb2.Part(name="frame", rigid=True)],
        samples=["aircraft 1"],
        gap_array_ids=[gaps_id],
        fastener_force=1000,
    )
    *_, created = models.CreateModel(models_pb2.CreateModelRequest(strict_joint=joint), metadata=headers)

    # All above is done once per joint. Each aircraft then takes one call, which is safe to repeat with its own id.
    spec = events_pb2.RunSpec(model_id=created.model.model_id, min_fasteners=True)
    request = runs_pb2.StartRunRequest(run_id=run_id, strict_spec=spec, samples=[measure()])
    for warning in runs.StartRun(request, metadata=headers).run.assessment.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    *_, last = runs.WatchRun(runs_pb2.WatchRunRequest(run_id=run_id), metadata=headers)
    if last.run.state != runs_pb2.RUN_STATE_FINISHED:
        sys.exit(f"the run did not finish: {last.run.error}")
    print(f"fasten {','.join(last.run.layout)}; largest gap {last.run.measures.max_gap:.4f} mm; receipt {last.run.head_hash}")


if __name__ == "__main__":
    main(*sys.argv[1:])
