"""Times the C baseline and SciPy's NNLS on a joint that the `solver` suite has written out, and prints JSON."""
import ctypes
import json
import platform
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

FORCE = 1000.0
MOST_NODES_FOR_SCIPY = 1500
Solver = Callable[[Any], float]


def pointer(array: Any) -> Any:
    return array.ctypes.data_as(ctypes.c_void_p)


def baseline(folder: Path, compliance: Any, gaps: Any, loads: Any) -> Solver:
    wide = ["-mprefer-vector-width=512"] if platform.machine() == "x86_64" else []
    source, built = str(Path(__file__).with_name("baseline.c")), str(folder / "baseline.so")
    subprocess.run(["gcc", "-O3", "-march=native", *wide, "-ffast-math", "-shared", "-fPIC", source, "-o", built, "-lm"], check=True)
    library = ctypes.CDLL(built)
    library.joint.restype, library.score.restype = ctypes.c_void_p, ctypes.c_double
    joint = ctypes.c_void_p(library.joint(len(gaps), len(loads), 1, min(len(gaps), 904), pointer(compliance), pointer(gaps), pointer(loads)))
    return lambda layout: float(library.score(joint, pointer(layout), len(layout), ctypes.c_double(-1), ctypes.c_double(1e300)))


def scipy_nnls(compliance: Any, gaps: Any, loads: Any) -> Solver:
    factor = np.linalg.cholesky(compliance)

    def solve(layout: Any) -> float:
        free = gaps - loads[layout].sum(axis=0)
        forces = nnls(factor.T, -solve_triangular(factor, free, lower=True), maxiter=30 * len(gaps))[0]
        return float((free + compliance @ forces).max())

    return solve


def timed(solve: Solver, layouts: Any) -> dict[str, Any]:
    start = time.process_time()
    largest = [solve(layout) for layout in layouts]
    return {"microseconds": 1e6 * (time.process_time() - start) / len(layouts), "maxGaps": largest}


def main(folder: Path) -> None:
    problem = json.loads((folder / "problem.json").read_text())
    gaps, layouts = np.array(problem["gaps"]), np.array(problem["layouts"], dtype=np.int32)
    compliance = np.fromfile(folder / "compliance.bin").reshape(len(gaps), len(gaps))
    loads = FORCE * compliance[problem["holeNodes"]]
    results = {"baseline": timed(baseline(folder, compliance, gaps, loads), layouts)}
    if len(gaps) <= MOST_NODES_FOR_SCIPY:
        results["scipy"] = timed(scipy_nnls(compliance, gaps, loads), layouts[:10])
    print(json.dumps(results))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
