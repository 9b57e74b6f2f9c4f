"""`kcolorlab compile`"""

import argparse
import os
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import kcolorlab as kc
from kcolorlab.algorithms import portfolio_rehearsals
from kcolorlab.core import whole
from kcolorlab.jit import Rehearsals, cache, compile_all, usable_cores
from kcolorlab.search import bar_of_compiling, on_interrupt

_MOST_BY_DEFAULT = 8
_BRIEFLY: dict[str, Any] = {"iterations": 2, "seed": 1}


def add_command(commands: Any) -> None:
    parser = commands.add_parser(
        "compile",
        help="compile every kernel, so that no first run waits",
        description="Compile every kernel on all cores, into the folder that KCOLORLAB_CACHE "
        "names or else the user's cache. Others who name that folder need only read it.",
    )
    parser.add_argument(
        "--workers", type=int, metavar="N", help="the processes; by default one a core, up to 8"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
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
    others = (
        _graphs,
        _bounds,
        _certificate,
        _least_conflict,
        _least_uncolored,
        _balance,
        _edges,
        _matrix,
        _costs,
    )
    return {
        **portfolio_rehearsals(),
        **{repr(algorithm): partial(_solve, algorithm) for algorithm in algorithms},
        **{f"wide {kind.name}": partial(_solve_with_wide_counts, kind(k=2)) for kind in narrowed},
        **{call.__name__: call for call in others},
    }


def _sample() -> kc.Graph:
    return kc.generators.gnp(90, 0.5, seed=1)


def _solve(algorithm: kc.Algorithm) -> None:
    in_rounds = algorithm.name in ("head", "portfolio") or getattr(algorithm, "processors", 1) > 1
    iterations = 2 if in_rounds else 3000
    kc.solve(_sample(), algorithm, iterations=iterations, seconds=5, seed=1, workers=1)


def _solve_with_wide_counts(algorithm: kc.Algorithm) -> None:
    """Large classes and high degrees need counts of 16 bits, and so kernels of their own."""
    kc.solve(kc.generators.gnp(300, 0.5, seed=1), algorithm, **_BRIEFLY)


def _graphs() -> None:
    kc.generators.flat(60, 0.5, 4, seed=1)
    _sample().subgraph(kc.ByNumber(range(10)))
    kc.solve([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 5)], workers=1, **_BRIEFLY)


def _bounds() -> None:
    kc.lower_bound(kc.generators.queen(6), iterations=20, seed=1, workers=1)
    kc.solve(kc.generators.mycielski(6), iterations=20, seed=1, workers=1)


def _certificate() -> None:
    with tempfile.TemporaryDirectory() as folder:
        result = kc.solve(kc.generators.gnp(35, 0.5, seed=1), "branch-and-bound", seed=1)
        result.save_certificate(Path(folder) / "certificate.json")


def _least_conflict() -> None:
    kc.problems.least_conflict(_sample(), 6, **_BRIEFLY)
    kc.problems.repair(_sample(), np.arange(90) % 6, **_BRIEFLY)


def _least_uncolored() -> None:
    kc.problems.least_uncolored(_sample(), 6, **_BRIEFLY)


def _balance() -> None:
    kc.problems.balanced_coloring(_sample(), 30, weights=np.arange(1, 91) ** 2, **_BRIEFLY)
    kc.problems.equitable_coloring(_sample(), **_BRIEFLY)


def _costs() -> None:
    graph = kc.generators.gnp(200, 0.5, seed=1)
    kc.solve(kc.problems.Weighted(graph, np.arange(200) % 9), workers=1, **_BRIEFLY)
    kc.solve(kc.problems.Bandwidth(graph, {}), workers=1, **_BRIEFLY)


def _matrix() -> None:
    kc.problems.column_groups(np.ones((1, 2500)), **_BRIEFLY)  # Too dense to build its graph.


def _edges() -> None:
    kc.problems.edge_coloring(_sample(), **_BRIEFLY)
