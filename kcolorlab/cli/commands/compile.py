"""Compile every kernel on all cores, into the folder that KCOLORLAB_CACHE names or else the
user's cache. Others who name that folder need only read it.
"""

import os
import sys
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import kcolorlab as kc
from kcolorlab.algorithms import portfolio_rehearsals
from kcolorlab.core import whole
from kcolorlab.generators import flat, gnp, mycielski, queen
from kcolorlab.io import Source, crossing_graph, records
from kcolorlab.jit import Rehearsals, cache, compile_all, usable_cores
from kcolorlab.search import bar_of_compiling, on_interrupt

_MOST_BY_DEFAULT = 8
_WIDE = 300  # Vertices. So many need counts of 16 bits, and so kernels of their own.
_BRIEFLY: dict[str, Any] = {"iterations": 2, "seed": 1}
_ALONE: dict[str, Any] = {"seed": 1, "workers": 1}
_SEGMENT = b'{"x": [0, 1], "y": [0, 1], "edge_i": [0], "edge_j": [1]}'
_briefly = partial(kc.solve, iterations=2, seed=1, workers=1)
_LOADS = np.arange(1, 91) ** 2
_OTHERS: dict[str, Callable[[kc.Graph], object]] = {
    "flat": lambda _: flat(60, 0.5, 4, seed=1),
    "subgraph": lambda graph: graph.subgraph(range(10)),
    "five-cycle": lambda _: kc.solve(mycielski(2), **_ALONE),
    "bounds": lambda _: kc.lower_bound(queen(6), iterations=20, **_ALONE),
    "towers": lambda _: kc.solve(mycielski(6), iterations=20, **_ALONE),
    "exact cover": lambda _: kc.lower_bound(queen(9), iterations=20, **_ALONE),
    "conflict": lambda graph: kc.problems.least_conflict(graph, 6, **_BRIEFLY),
    "repair": lambda graph: kc.problems.repair(graph, np.arange(90) % 6, **_BRIEFLY),
    "uncolored": lambda graph: kc.problems.least_uncolored(graph, 6, **_BRIEFLY),
    "balance": lambda graph: kc.problems.balanced_coloring(graph, 30, weights=_LOADS, **_BRIEFLY),
    "equitable": lambda graph: kc.problems.equitable_coloring(graph, **_BRIEFLY),
    "edges": lambda graph: kc.problems.edge_coloring(graph, **_BRIEFLY),
    "long row": lambda _: kc.problems.column_groups(np.ones((1, 2500)), **_BRIEFLY),
    "table": lambda _: records(Source("", b"a,1\n" * 300_000), {"name": "id", "k": "k"}, "a"),
    "bits": lambda _: _bits(),
    "crossings": lambda _: crossing_graph(Source("", _SEGMENT), ""),
    "weighted": lambda _: _briefly(kc.problems.Weighted(gnp(200, 0.5, seed=1), np.arange(200) % 9)),
    "bandwidth": lambda _: _briefly(kc.problems.Bandwidth(gnp(200, 0.5, seed=1), {})),
}


def add_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, help="the processes; else one a core, up to 8")


def run(args: Namespace) -> None:
    processes = None if args.workers is None else whole("workers", args.workers, 1)
    if len(cache.folders()) > 1 and (chosen := os.environ.get("KCOLORLAB_CACHE")):
        print(f"{Path(chosen)} cannot be written, so only what it lacks is compiled.", flush=True)
    began = time.perf_counter()
    fill_cache(processes, again=True)
    print(f"The kernels are in {cache.own_folder()} ({time.perf_counter() - began:.0f} s).")


def fill_cache(processes: int | None = None, *, again: bool = False) -> None:
    processes = processes or min(usable_cores(), _MOST_BY_DEFAULT)
    # A rehearsal would take Ctrl-C as meant for itself.
    with on_interrupt(lambda: sys.exit(130)), bar_of_compiling() as show:
        compile_all(rehearsals(), processes, show, again=again)


def rehearsals() -> Rehearsals:
    """Return calls that together use every kernel. The default solver's come first."""
    algorithms = [
        *(kind() for kind in kc.ALGORITHMS.values()),
        kc.Greedy(order="smallest-last", choice="stir", kempe=True),
        kc.IteratedGreedy(choices={"first": 1, "stir": 1}, kempe_every=1),
        kc.BranchAndBound(processors=2),
        kc.SImpasse(processors=2),
    ]
    narrowed = (kc.TabuCol, kc.IteratedLocalSearch, kc.LotterySearch, kc.MinConflicts, kc.Tabu)
    return {
        **portfolio_rehearsals(),
        **{repr(algorithm): partial(_solve, algorithm) for algorithm in algorithms},
        **{f"wide {kind.name}": partial(_solve, kind(k=2), _WIDE, 2) for kind in narrowed},
        **{name: partial(_rehearse, name) for name in _OTHERS},
    }


def _solve(algorithm: kc.Algorithm, n: int = 90, steps: int = 3000) -> None:
    in_rounds = algorithm.name in ("head", "portfolio") or getattr(algorithm, "processors", 1) > 1
    graph = gnp(n, 0.5, seed=1)
    kc.solve(graph, algorithm, iterations=2 if in_rounds else steps, seconds=5, seed=1, workers=1)


def _rehearse(name: str) -> None:
    _OTHERS[name](gnp(90, 0.5, seed=1))


def _bits() -> None:
    kc.solve(gnp(2050, 0.1, seed=1).subgraph(range(2049)), "weighted-impasse", **_BRIEFLY)
