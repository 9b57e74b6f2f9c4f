"""Lower bounds: python benchmarks/bounds.py SECTION [GRAPH ...]

table    `kc.lower_bound` on dense graphs, at most 60 s each, stopped at its goal
proofs   the default `kc.solve` on graphs that weights settle, at most 60 s each

Each figure is the median of three seeds, and each seed shuffles the vertices anew.
"""

import statistics
import sys

import numpy as np
from _peers import header, row

import kcolorlab as kc
from kcolorlab.algorithms.questions import BoundsOnly

# The fractional chromatic number rounded up, which no weights can pass.
GOALS = {
    "DSJC125.5": 16, "DSJC250.5": 26, "DSJC250.9": 71, "DSJC500.5": 43, "DSJC500.9": 123,
    "DSJC1000.9": 215, "flat300_28_0": 28, "flat1000_50_0": 50,
}  # fmt: skip
SETTLED = [
    "queen9_9", "queen10_10", "queen11_11", "queen12_12", "queen13_13", "DSJC125.9",
    "flat300_20_0", "flat300_26_0", "flat300_28_0", "flat1000_50_0", "flat1000_60_0",
]  # fmt: skip
SEEDS = (1, 2, 3)
SECONDS = 60
CATALOGUE = kc.catalogue()


def shuffled(graph: kc.Graph, seed: int) -> kc.Graph:
    order = np.random.default_rng(seed).permutation(graph.n)
    return kc.Graph.from_edges(order[graph.edges], graph.n)


def bound_by_goal(graph: kc.Graph, goal: int, seed: int) -> kc.Result:
    """Make the run that `kc.lower_bound` makes. It does not know of the goal."""
    run = kc.Run(graph, BoundsOnly(), seconds=SECONDS, seed=seed)
    while not run.done and run.result().lower_bound < goal:
        run.step(seconds=0.1)
    return run.result()


def table(names: list[str]) -> None:
    header("graph", "published", "ours", "runs", "s", "evidence")
    for name in names or GOALS:
        graph, known = kc.load(name), CATALOGUE.loc[name]
        goal = GOALS.get(name, known.best_known)
        runs = [bound_by_goal(shuffled(graph, seed), goal, seed) for seed in SEEDS]
        bounds = [run.lower_bound for run in runs]
        if max(bounds) > known.best_known:
            raise SystemExit(f"{name}: the bound {max(bounds)} exceeds a known coloring")
        median = sorted(runs, key=lambda run: (-run.lower_bound, run.seconds))[len(runs) // 2]
        cells = ", ".join(map(str, bounds)), f"{median.seconds:.1f}", median.evidence.method
        row(name, known.published_lower, median.lower_bound, *cells)


def proofs(names: list[str]) -> None:
    header("graph", "ours", "s", "runs, s", "coloring by", "evidence")
    for name in names or SETTLED:
        graph = kc.load(name)
        runs = [kc.solve(shuffled(graph, seed), seconds=SECONDS, seed=seed) for seed in SEEDS]
        seconds = statistics.median_low(run.seconds for run in runs)
        median = next(run for run in runs if run.seconds == seconds)
        times = ", ".join(f"{run.seconds:.1f}" for run in runs)
        row(name, median, f"{seconds:.1f}", times, median.events[-1].source, median.evidence.method)


if __name__ == "__main__":
    sections = {section.__name__: section for section in (table, proofs)}
    if len(sys.argv) < 2 or sys.argv[1] not in sections:
        raise SystemExit(__doc__)
    sections[sys.argv[1]](sys.argv[2:])
