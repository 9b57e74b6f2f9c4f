"""Certificates of optimal colorings: python benchmarks/certificates.py [GRAPH ...]

Each graph of the folder KCOLORLAB_DATA is solved for up to 10 s, or SOLVE_SECONDS. If proved
optimal, its certificate must be made and checked within two minutes. The check is by a copy of
the checker, in a Python that can import nothing but its standard library.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from _peers import header, row

import kcolorlab as kc
from kcolorlab.proofs.certificates import checker

LIMIT = 120


def certify(result: kc.Result, folder: Path) -> tuple[str, float, float, float] | None:
    """Return the kind of proof, its megabytes, and the seconds to make and to check it."""
    graph, file = folder / "graph.col", folder / "certificate.json"
    kc.write(result.graph, graph)
    began = time.perf_counter()
    try:
        result.save_certificate(file, seconds=LIMIT)
        making = time.perf_counter() - began
        command = [sys.executable, "-I", "-S", folder / "checker.py", graph, file]
        done = subprocess.run(command, capture_output=True, text=True, timeout=LIMIT - making)
    except (TimeoutError, ValueError, subprocess.TimeoutExpired):
        return None
    if f"the chromatic number is {result.k}\n" not in done.stdout:
        raise SystemExit(f"{result.graph.name}: {done.stdout}{done.stderr}")
    proof = json.loads(file.read_text())["proof"]
    kind = f"cones, {proof['kind']}" if "cones" in proof else proof["kind"]
    return kind, file.stat().st_size / 1e6, making, time.perf_counter() - began - making


def main(names: list[str], folder: Path) -> None:
    files = Path(os.environ["KCOLORLAB_DATA"]).glob("*.col*")
    names = names or sorted(file.name.partition(".col")[0] for file in files)
    shutil.copy(checker.__file__, folder)
    header("graph", "result", "evidence", "certificate", "MB", "s to make", "s to check")
    proved = certified = 0
    for name in names:
        result = kc.solve(kc.load(name), seconds=float(os.environ.get("SOLVE_SECONDS", 10)), seed=1)
        made = certify(result, folder) if result.optimal else None
        cells = [made[0], *(f"{figure:.2f}" for figure in made[1:])] if made else ["none"]
        row(name, result, result.evidence.method, *cells)
        proved, certified = proved + result.optimal, certified + bool(made)
    print(f"\n{proved} of {len(names)} proved optimal, and {certified} of those certified")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1:], Path(scratch))
