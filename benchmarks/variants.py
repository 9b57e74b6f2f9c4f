"""The variants against GCol at equal time: python benchmarks/variants.py [WORD ...]

Words choose the rows whose label has one; "toronto" runs the exam sets instead.
GCol's limit of iterations grows until a run takes SECONDS of processor time, and ours gets that
run's clock time. GCol's figure is the best of all its runs, by both searches where it has two.
Both get the same networkx graph, and their answers are checked and scored here. Lower is better.
"""

import functools
import itertools
import math
import os
import random
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import gcol
import networkx as nx
import numpy as np
from _peers import header, row
from scipy.spatial import Delaunay

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.io.geojson import placed_regions
from kcolorlab.io.source import Source

SECONDS = float(os.environ.get("VARIANT_SECONDS", 0.7))
FILES = Path(os.environ.get("KCOLORLAB_SHARED", "")) / "files" / "applications"
TABU = ({"opt_alg": 2}, {"opt_alg": 3})


class Case(NamedTuple):
    theirs: Callable[..., Any]
    ours: Callable[..., Any]
    score: Callable[[Any], float]
    settings: tuple[dict[str, Any], ...] = TABU


def load(name: str) -> nx.Graph:
    """Return a graph with seeded weights from 1 to 100, as "w", on its vertices and edges."""
    graph = (kc.read(FILES / name) if name.endswith(".stu") else kc.load(name)).to_networkx()
    graph, rng = nx.convert_node_labels_to_integers(graph), random.Random(1)
    for attributes in itertools.chain(graph.nodes.values(), graph.edges.values()):
        attributes["w"] = rng.randint(1, 100)
    return graph


def both(theirs: Any, ours: Any, *args: Any, weight: str | None = None, **more: Any) -> Any:
    if weight is None:
        return functools.partial(theirs, *args, **more), functools.partial(ours, *args)
    theirs = functools.partial(theirs, *args, weight=weight, **more)
    return theirs, functools.partial(ours, *args, weights=weight)


def is_out(color: Any) -> bool:
    return color in (None, -1)


def colors_used(graph: nx.Graph, colors: Any) -> int:
    assert all(is_out(colors[u]) or colors[u] != colors[v] for u, v in graph.edges)
    return len(set(colors.values()))


def hidden(graph: nx.Graph) -> dict[Any, int]:
    """Return a good coloring, so that demands drawn from it are tight and can be met."""
    return kc.solve(graph, iterations=40, seed=1, progress=False).coloring.to_dict()


def precoloring(graph: nx.Graph) -> Case:
    known = hidden(graph)
    fixed = {v: known[v] for v in random.Random(1).sample(list(graph), len(graph) // 10)}

    def score(colors: Any) -> int:
        assert fixed.items() <= colors.items()
        return colors_used(graph, colors)

    return Case(*both(gcol.node_precoloring, problems.precoloring, graph, fixed), score)


def list_coloring(graph: nx.Graph) -> Case:
    known, rng = hidden(graph), random.Random(1)
    k = max(known.values()) + 1
    lists = {v: sorted({known[v], *rng.sample(range(k), 2 * k // 3)}) for v in graph}

    def score(colors: Any) -> int:
        assert colors_used(graph, colors) and all(colors[v] in lists[v] for v in graph)
        return 0

    def theirs(**options: Any) -> Any:
        # When it fails, it leaves vertices of its own in the graph.
        return gcol.node_list_coloring(graph.copy(), lists, **options)

    return Case(theirs, functools.partial(problems.list_coloring, graph, lists), score)


def balance(graph: nx.Graph, k: int, weight: str | None = None) -> Case:
    def score(colors: Any) -> float:
        assert colors_used(graph, colors) <= k
        weights = [graph.nodes[v].get(weight, 1) for v in graph]
        return float(np.bincount([colors[v] for v in graph], weights, k).std())

    calls = both(
        gcol.equitable_node_k_coloring, problems.balanced_coloring, graph, k, weight=weight
    )
    return Case(*calls, score)


def conflict(graph: nx.Graph, k: int, weight: str | None = None) -> Case:
    def score(colors: Any) -> float:
        assert set(colors.values()) <= set(range(k))
        return sum(
            w for u, v, w in graph.edges(data=weight or "", default=1) if colors[u] == colors[v]
        )

    functions = gcol.min_cost_k_coloring, problems.least_conflict
    calls = both(*functions, graph, k, weight=weight, weights_at="edges")
    return Case(*calls, score, ({"HEA": False}, {"HEA": True}))


def uncolored(graph: nx.Graph, k: int, weight: str | None = None) -> Case:
    def score(colors: Any) -> float:
        assert colors_used(graph, colors) <= k + 1
        return sum(graph.nodes[v].get(weight, 1) for v in graph if is_out(colors[v]))

    calls = both(gcol.min_cost_k_coloring, problems.least_uncolored, graph, k, weight=weight)
    return Case(*calls, score, ({"HEA": False}, {"HEA": True}))


def independent(graph: nx.Graph, weight: str | None = None) -> Case:
    def score(chosen: Any) -> float:
        assert not graph.subgraph(chosen).edges
        return -sum(graph.nodes[v].get(weight, 1) for v in chosen)

    calls = both(gcol.max_independent_set, problems.max_independent_set, graph, weight=weight)
    return Case(*calls, score, ({},))


def edges(graph: nx.Graph) -> Case:
    def score(colors: Any) -> int:
        ends = {(end, color) for edge, color in colors.items() for end in edge}
        assert len(ends) == 2 * len(graph.edges)
        return len(set(colors.values()))

    return Case(*both(gcol.edge_coloring, problems.edge_coloring, graph), score)


def faces(name: str) -> Case:
    """The triangles between the regions of a map."""
    points = [area.centroid.coords[0] for *_, area in placed_regions(Source(FILES / name).json())]
    triangles = Delaunay(points).simplices.tolist()
    graph = nx.Graph(side for corners in triangles for side in itertools.combinations(corners, 2))
    pos = dict(enumerate(points))
    theirs = functools.partial(gcol.face_coloring, graph, pos)
    ours = functools.partial(problems.face_coloring, graph, pos=pos)
    return Case(theirs, ours, lambda colors: len(set(colors.values())))


def cases() -> Iterator[tuple[str, str, Callable[[], Case]]]:
    def on(label: str, make: Any, name: str, *args: Any) -> tuple[str, str, Callable[[], Case]]:
        details = [f"k = {arg}" if arg != "w" else "weighted" for arg in args]
        return label, ", ".join([name, *details]), lambda: make(load(name), *args)

    for name in ("school1", "yor-f-83.stu", "le450_15a", "wap05a"):
        yield on("precoloring: colors", precoloring, name)
    for name in ("school1", "yor-f-83.stu", "tre-s-92.stu", "mulsol.i.1"):
        yield on("list coloring: 0 if met", list_coloring, name)
    for case in (
        ("school1", 15),
        ("kfu-s-93.stu", 20),
        ("miles1000", 42, "w"),
        ("tre-s-92.stu", 23, "w"),
    ):
        yield on("balance: deviation", balance, *case)
    for case in (("school1", 10), ("miles500", 5), ("yor-f-83.stu", 12, "w"), ("homer", 3, "w")):
        yield on("least conflict", conflict, *case)
    for case in (
        ("school1", 10),
        ("fpsol2.i.1", 32),
        ("inithx.i.1", 16, "w"),
        ("tre-s-92.stu", 8, "w"),
    ):
        yield on("least uncolored", uncolored, *case)
    for case in (("wap05a",), ("ash608GPIA",), ("homer", "w"), ("will199GPIA", "w")):
        yield on("independent set: minus its weight", independent, *case)
    for name in ("games120", "miles250", "anna", "queen8_8"):
        yield on("edge coloring: colors", edges, name)
    for name in ("us_states.geojson", "world_countries.geojson"):
        yield "face coloring: colors", name, functools.partial(faces, name)


def timed(case: Case, call: Callable[..., Any], **options: Any) -> tuple[float, float, float]:
    """Return the score, infinite for a failure, and the seconds of processor and of clock."""
    random.seed(1)
    processor, clock = time.process_time(), time.perf_counter()
    try:
        answer = call(**options)
    except ValueError:
        answer = None
    processor, clock = time.process_time() - processor, time.perf_counter() - clock
    return math.inf if answer is None else case.score(answer), processor, clock


def compare(label: str, name: str, case: Case) -> None:
    best, longest = math.inf, (0.0, 0.0)
    for setting in case.settings:
        limit = 100
        for _ in range(4):
            score, seconds, clock = timed(case, case.theirs, it_limit=limit, **setting)
            best, longest = min(best, score), max(longest, (seconds, clock))
            if seconds >= SECONDS:
                break
            limit = int(limit * min(max(1.3 * SECONDS / seconds, 2), 30))
    timed(case, case.ours, iterations=1, seed=1)  # Loads the kernels.
    ours, seconds, _ = timed(case, case.ours, seconds=longest[1], seed=1)
    verdict = "=" if math.isclose(ours, best) else "better" if ours < best else "WORSE"
    shown = ["failed" if score == math.inf else f"{score:.6g}" for score in (best, ours)]
    row(label, name, shown[0], f"{longest[0]:.2f}", shown[1], f"{seconds:.2f}", verdict)


def toronto() -> None:
    header("exam set", "slots", "lower bound", "back to back", "seconds")
    for path in sorted(FILES.glob("*.stu")):
        began = time.perf_counter()
        found = problems.timetable(path, seed=1)
        seconds = f"{time.perf_counter() - began:.1f}"
        row(path.stem, found.k, found.lower_bound, found.back_to_back, seconds)


if __name__ == "__main__":
    if not FILES.is_dir():
        sys.exit("KCOLORLAB_SHARED must name the folder with files/applications in it.")
    if sys.argv[1:] == ["toronto"]:
        toronto()
        sys.exit()
    header("variant", "graph", "GCol", "its CPU s", "ours", "our CPU s", "ours is")
    for label, name, make in cases():
        if any(word in f"{label} {name}" for word in sys.argv[1:] or [""]):
            compare(label, name, make())
