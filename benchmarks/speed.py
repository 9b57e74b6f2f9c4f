"""Speed against peers, side by side: python benchmarks/speed.py [SECTION ...]

CULBERSON names the folder of Culberson's programs, and HEAD the `head` program.
Our times are whole calls of `kc.solve`, with the trace and the verification.
"""

import importlib.util
import itertools
import math
import statistics
import sys
from collections.abc import Callable
from functools import partial

import numpy as np
from _peers import REPEATS, fastest, header, number_after, peer, row

import kcolorlab as kc

Timer = Callable[[], float]
PATIENCE = 600  # Seconds. Each peer ends by itself long before.


def compare(unit: str, cases: dict[str, tuple[Timer, Timer | None]]) -> None:
    """Print our time and the peer's for each case, and the geometric mean of the ratios."""
    header("graph", f"ours, µs a {unit}", "peer", "ratio")
    ratios = []
    for name, (ours, theirs) in cases.items():
        our_time = ours()
        if theirs is None:
            row(name, f"{our_time * 1e6:.2f}", "", "")
            continue
        their_time = min(theirs() for _ in range(REPEATS))
        ratios.append(their_time / our_time)
        row(name, f"{our_time * 1e6:.2f}", f"{their_time * 1e6:.2f}", f"{ratios[-1]:.1f}×")
    if ratios:
        row("geometric mean", "", "", f"{statistics.geometric_mean(ratios):.1f}×")


def per_iteration(graph: kc.Graph, algorithm: kc.Algorithm, **limits: int) -> float:
    iterations = kc.solve(graph, algorithm, seed=1, **limits).iterations
    return fastest(lambda: kc.solve(graph, algorithm, seed=1, **limits).trace) / iterations


def iterated_greedy() -> None:
    program = peer("CULBERSON", "itrgrdy")
    # No cheat, seed 1, target 1, simple greedy, no Kempe, a stall of 2,000, and 50:50:30.
    answers = "0 1 1  1 0 0 0 0 0  1000000000 2000  50 5 50 1 30 2 0 0"

    def theirs(graph: kc.Graph) -> float:
        output: list[str] = []
        rival = kc.Program([program, "{graph}"], stdin=answers, parse=output.append)
        kc.solve(graph, rival, seconds=PATIENCE)
        passes = number_after("Final iterations =", output)
        return number_after("Coloring time cpu =", output) / passes

    names = ("DSJC1000.5", "DSJC1000.1", "DSJC500.9", "flat300_28_0", "le450_15c", "r1000.5")
    ours = partial(per_iteration, algorithm=kc.IteratedGreedy(), stall=2000)
    graphs = {name: kc.load(name) for name in names}
    compare(
        "pass", {n: (partial(ours, g), program and partial(theirs, g)) for n, g in graphs.items()}
    )


def own_reordering() -> None:
    """A user's numpy rule for 30% of the passes, against the built-in mix."""
    graph = kc.load("DSJC500.5")
    degrees = graph.degrees
    rules = {
        "-classes.sizes": lambda classes: -classes.sizes,
        "total degree, by np.bincount": lambda classes: np.bincount(classes.colors, degrees),
    }
    header("rule", "µs a pass", "built-in mix", "ratio")
    for name, rule in rules.items():
        mixed = kc.IteratedGreedy(mix={"largest": 35, "reverse": 35, rule: 30})
        ours, plain = (
            per_iteration(graph, algorithm, iterations=20_000)
            for algorithm in (mixed, kc.IteratedGreedy())
        )
        row(name, f"{ours * 1e6:.2f}", f"{plain * 1e6:.2f}", f"{ours / plain:.2f}×")


def tabucol() -> None:
    program, moves = peer("HEAD"), 300_000

    def theirs(graph: kc.Graph, k: int) -> float:
        # It finds no coloring with so few colors, which is an error unless the run has a start.
        solve = partial(kc.solve, graph, initial=kc.solve(graph, "greedy"), seconds=PATIENCE)
        reading, searching = (
            solve(kc.Program([program, "-t", "-q", "-d", 1, "-i", most, "{graph}", k])).seconds
            for most in (1, moves)
        )
        return (searching - reading) / moves

    ks = {
        "DSJC1000.5": 85,
        "DSJC500.5": 48,
        "DSJC250.5": 27,
        "DSJC500.9": 126,
        "DSJC1000.1": 20,
        "le450_25c": 25,
    }
    cases = {}
    for name, k in ks.items():
        graph, algorithm = kc.load(name), kc.TabuCol(k=k, delta=0.6)  # HEAD's own tenure.
        ours = partial(per_iteration, graph, algorithm, iterations=moves)
        cases[f"{name}, k = {k}"] = (ours, program and partial(theirs, graph, k))
    compare("move", cases)


def partialcol() -> None:
    """A search that is written with the public kit, against TabuCol."""
    graph = kc.load("DSJC500.5")
    header("k", "PartialCol, µs a move", "TabuCol", "its share of TabuCol's moves a second")
    for k in (47, 48, 49):
        ours, theirs = (
            per_iteration(graph, kind(k=k), iterations=1_000_000)
            for kind in (kc.PartialCol, kc.TabuCol)
        )
        row(k, f"{ours * 1e6:.2f}", f"{theirs * 1e6:.2f}", f"{theirs / ours:.2f}")


def dsatur() -> None:
    graph = kc.load("DSJC1000.5")
    theirs = None
    if importlib.util.find_spec("rustworkx"):
        import rustworkx

        copy = rustworkx.networkx_converter(graph.to_networkx())
        strategy = rustworkx.ColoringStrategy.Saturation
        theirs = fastest(lambda: rustworkx.graph_greedy_color(copy, strategy=strategy), 10)
    else:
        print("rustworkx is not installed: that column is skipped.")
    header("ties", "ours, ms", "rustworkx", "ratio")
    for ties in ("order", "uncolored"):
        ours = fastest(partial(kc.solve, graph, kc.DSatur(ties=ties)), 10)
        peer_cells = (f"{theirs * 1e3:.1f}", f"{theirs / ours:.1f}×") if theirs else ("", "")
        row(ties, f"{ours * 1e3:.1f}", *peer_cells)


def maxis() -> None:
    program, graph, seeds = peer("CULBERSON", "maxis"), kc.load("DSJC1000.5"), range(1, 4)
    header("cutoff, first sort", "our colors", "peer's colors", "ours, s", "peer", "ratio")
    # The peer's two limits that make it sort so at the top, and by least degree below.
    for (sort, limits), branches in itertools.product(
        {"mean": "101 100", "max": "100 100"}.items(), (3, 4)
    ):
        solve = partial(kc.solve, graph, kc.Maxis(cutoffs=[(0, branches)], sorts=(sort, "min")))
        label, colors = f"(0, {branches}), {sort}", [solve(seed=seed).k for seed in seeds]
        ours = fastest(partial(solve, seed=1))
        if program is None:
            row(label, colors, "", f"{ours:.3f}", "", "")
            continue
        # No cheat, the seed, one cutoff, and no backtrack limit.
        answers, output = f"0 {{seed}} 0 {branches} 0 {limits}", []
        rival = kc.Program([program, "{graph}"], stdin=answers, parse=output.append)
        their_colors, theirs = [], math.inf
        for seed in seeds:
            their_colors.append(kc.solve(graph, rival, seed=seed, seconds=PATIENCE).k)
            theirs = min(theirs, number_after("Coloring time cpu =", output))
        row(label, colors, their_colors, f"{ours:.3f}", theirs, f"{theirs / ours:.1f}×")


def threads() -> None:
    graph = kc.load("DSJC500.5")
    start = kc.solve(graph, kc.LmXRLF(), seed=1)  # From a poor start, rounds end early in success.
    header("algorithm", "one thread, s", "two threads", "ratio")
    for kind in (kc.SImpasse, kc.BranchAndBound):
        for processors in (2, 8):
            solve = partial(kc.solve, graph, kind(processors=processors), iterations=30, seed=1)
            solve = partial(solve, initial=start if kind is kc.SImpasse else None)
            # In turn, so that a drift in the machine's speed falls on both alike.
            pairs = [[fastest(partial(solve, workers=w), 1) for w in (1, 2)] for _ in range(5)]
            one, two = map(min, zip(*pairs, strict=True))
            row(kind(processors=processors), f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}×")


if __name__ == "__main__":
    sections = {
        f.__name__: f
        for f in (iterated_greedy, own_reordering, dsatur, tabucol, partialcol, maxis, threads)
    }
    for section in sys.argv[1:] or sections:
        sections[section]()
