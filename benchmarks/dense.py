"""Large, dense graphs with default settings: python benchmarks/dense.py SECTION [SEED]

colors   six crossing graphs of CG:SHOP 2022, by `kc.solve` in 30 s each
bounds   the same, by `kc.lower_bound` in 30 s each
largest  sqrpecn71571, read and then solved for 120 s, and the process's peak memory
paulis   each *.txt in the folder KCOLORLAB_PAULIS, with a Pauli string on each line, in 10 s

The crossing graphs come from `kc.load`. Qiskit's column is left out unless it is installed.
"""

import importlib.util
import os
import sys
import threading
import time
from pathlib import Path

import psutil
from _peers import header, row

import kcolorlab as kc

SIX = ["reecn3382", "sqrpecn3020", "vispecn5478", "sqrp7730", "vispecn13806", "reecn25913"]
LARGEST = "sqrpecn71571"
CATALOGUE = kc.catalogue()


def table(columns: list[str], rows: dict[str, tuple[int, ...]]) -> None:
    header(*columns)
    for name, numbers in rows.items():
        row(name, *numbers)
    row("in all", *map(sum, zip(*rows.values(), strict=True)))


def colors(seed: int) -> None:
    found = {name: kc.solve(kc.load(name), seconds=30, seed=seed).k for name in SIX}
    table(["graph", "ours", "reported"], {n: (found[n], CATALOGUE.best_known[n]) for n in SIX})


def bounds(seed: int) -> None:
    found = {name: kc.lower_bound(kc.load(name), seconds=30, seed=seed).bound for name in SIX}
    table(["graph", "ours", "reported"], {n: (found[n], CATALOGUE.published_lower[n]) for n in SIX})


def largest(seed: int) -> None:
    sizes = [0]

    def watch() -> None:
        while True:
            sizes.append(psutil.Process().memory_info().rss)
            time.sleep(0.1)

    threading.Thread(target=watch, daemon=True).start()
    began, graph = time.perf_counter(), kc.load(LARGEST)
    reading, result = time.perf_counter() - began, kc.solve(graph, seconds=120, seed=seed)
    header("graph", "reading, s", "ours", "reported", "peak, GB")
    peak = f"{max(sizes) / 1e9:.2f}"
    row(LARGEST, f"{reading:.1f}", result.k, CATALOGUE.best_known[LARGEST], peak)


def paulis(seed: int) -> None:
    rows: dict[str, tuple[int, ...]] = {}
    has_qiskit = importlib.util.find_spec("qiskit") is not None
    for path in sorted(Path(os.environ["KCOLORLAB_PAULIS"]).glob("*.txt")):
        strings = path.read_text().split()
        rows[path.stem] = len(strings), kc.problems.group_paulis(strings, seconds=10, seed=seed).k
        if has_qiskit:
            from qiskit.quantum_info import SparsePauliOp

            rows[path.stem] += (len(SparsePauliOp(strings).group_commuting()),)
    table(["molecule", "strings", "ours", *["Qiskit"] * has_qiskit], rows)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (colors, bounds, largest, paulis)}
    if len(sys.argv) < 2 or sys.argv[1] not in sections:
        sys.exit(__doc__)
    sections[sys.argv[1]](int(sys.argv[2]) if sys.argv[2:] else 1)
