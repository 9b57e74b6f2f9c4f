"""Each bound and each refutation against brute force, in exact arithmetic, with no local search.

KCOLORLAB_MORE_CASES=20 tries twenty times as many cases.
"""

# ruff: noqa: B023

import itertools
import math
import os
import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from kcolorlab import problems
from kcolorlab.problems import ImpossibleError
from kcolorlab.problems.applications import edges as edges_module
from kcolorlab.problems.applications import registers
from kcolorlab.problems.variants import demand

WILD = [0, 1e-300, 1e-9, 0.1, 0.3, 1, 1.5, 2.5, 7, 1e12, 1e17, 2**60 + 1, 2**60, 1e200]


@pytest.fixture(autouse=True)
def no_local_search(monkeypatch):
    """Each search makes its start, and gives up."""

    def idle(kernel):
        def start(ledger, *args):
            ledger.meter.work = 0
            return kernel(ledger, *args)

        return start

    for name in ("descend", "anneal"):
        monkeypatch.setattr(demand, name, idle(getattr(demand, name)))
    monkeypatch.setattr(edges_module._FewestEdgeColors, "_descend", lambda *_, **__: iter(()))


def cases(count, most=6):
    for seed in range(count * int(os.environ.get("KCOLORLAB_MORE_CASES", 1))):
        rng = random.Random(seed)
        yield rng, nx.gnp_random_graph(rng.randint(1, most), rng.uniform(0.2, 0.8), seed)


def colorings(graph, lists):
    every = itertools.product(*lists)
    return [c for c in every if all(c[u] is None or c[u] != c[v] for u, v in graph.edges)]


def chromatic_number(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    options = ([range(min(k, v + 1)) for v in graph] for k in itertools.count())
    return next(k for k, lists in enumerate(options) if colorings(graph, lists))


def rounded(cost):
    return cost if cost % 1 == 0 else float(cost)


def check(found, cost, least):
    assert found.lower_bound <= rounded(least) and found.cost == pytest.approx(float(cost), abs=0)
    assert found.optimal == (found.reason == "optimal") and (cost == least or not found.optimal)


def decided(call, is_possible):
    """Return the answer, or None after a refutation, which must be true."""
    if is_possible:
        return call()
    with pytest.raises(ImpossibleError):
        call()
    return None


@pytest.mark.parametrize(("pieces", "most_edges"), [(1, 0), (1, 100), (2, 0)])
def test_spills(pieces, most_edges, monkeypatch):
    monkeypatch.setattr(registers, "_MOST_EDGES", most_edges)
    for rng, graph in cases(120):
        starts = ([rng.randrange(8) for _ in range(pieces)] for _ in graph)
        lives = [[(start, start + rng.randint(1, 5)) for start in each] for each in starts]
        times = [{t for span in life for t in range(*span)} for life in lives]
        graph = nx.create_empty_copy(graph)
        graph.add_edges_from(e for e in nx.complement(graph).edges if times[e[0]] & times[e[1]])
        costs, k = {v: rng.choice([*WILD, math.inf]) for v in graph}, rng.randint(1, 2)
        lists = [[*range(k), None][: k + (costs[v] < math.inf)] for v in graph]
        options, live = colorings(graph, lists), dict(enumerate(lives))

        def cost(held):
            return sum(Fraction(costs[v]) for v in graph if held[v] is None)

        if found := decided(lambda: problems.allocate_registers(live, k, costs=costs), options):
            check(found, cost(found), min(map(cost, options)))
            assert found.optimal or pieces > 1
        fewest = problems.allocate_registers(live, seed=1)
        check(fewest, fewest.k, chromatic_number(graph))
        assert nx.utils.edges_equal(fewest.graph.to_networkx().edges, graph.edges)


def test_weights_left_out_and_in_conflict():
    for rng, graph in cases(60, 5):
        k, weights = rng.randint(1, 2), {x: rng.choice(WILD) for x in (*graph, *graph.edges)}

        def left_out(colors):
            return sum(Fraction(weights[v]) for v in graph if colors[v] is None)

        def conflict(colors):
            return sum(Fraction(weights[u, v]) for u, v in graph.edges if colors[u] == colors[v])

        found = problems.least_uncolored(graph, k, weights=[weights[v] for v in graph], seed=1)
        options = colorings(graph, [[None, *range(k)]] * len(graph))
        check(found, left_out(found), min(map(left_out, options)))
        found = problems.least_conflict(graph, k, weights=[weights[e] for e in graph.edges])
        options = itertools.product(range(k), repeat=len(graph))
        check(found, conflict(found), min(map(conflict, options)))


def test_balance():
    for rng, graph in cases(120):
        k, kinds = rng.randint(2, 3), rng.sample(WILD, 3)
        weights, options = (
            rng.choices(kinds, k=len(graph)),
            colorings(graph, [range(k)] * len(graph)),
        )

        def squares(colors):
            loads = (sum(Fraction(weights[v]) for v in graph if colors[v] == c) for c in range(k))
            return sum(load**2 for load in loads)

        found = decided(lambda: problems.balanced_coloring(graph, k, weights=weights), options)
        assert not found or not found.optimal or squares(found) == min(map(squares, options))


def test_equal_sizes():
    for _, graph in cases(40):
        possible = []
        for k in range(1, 5):
            options = colorings(graph, [range(k)] * len(graph))
            possible.append(any(np.ptp(np.bincount(c, None, k)) <= 1 for c in options))
            decided(lambda: problems.equitable_coloring(graph, k, seed=1), possible[-1])
        found = problems.equitable_coloring(graph, seed=1)
        assert not any(possible[: found.lower_bound - 1])


def test_lists_and_fixed_colors():
    for rng, graph in cases(100):
        lists = [rng.sample("rgb", rng.randint(1, 3)) for _ in graph]
        decided(
            lambda: problems.list_coloring(graph, dict(enumerate(lists))), colorings(graph, lists)
        )
        fixed = {v: rng.randrange(3) for v in graph if rng.random() < 0.5}
        options = colorings(graph, [[fixed[v]] if v in fixed else range(6) for v in graph])
        decided(lambda: problems.precoloring(graph, fixed, 3), any(max(c) < 3 for c in options))
        for limit in ({}, {"iterations": 0}):
            if found := decided(lambda: problems.precoloring(graph, fixed, **limit), options):
                check(found, found.k, min(len(set(colors)) for colors in options))


def test_lists_among_many_colors():
    for rng, graph in cases(200):
        lists = [rng.sample("abcd", rng.randint(1, 2)) for _ in graph]
        options = colorings(graph, lists)
        graph.add_edges_from([(0, "far"), (0, "unlisted"), ("far", "unlisted")])
        allowed = {**dict(enumerate(lists)), "far": [*map(str, range(200))]}
        if found := decided(lambda: problems.list_coloring(graph, allowed), options):
            assert tuple(found.values())[:-2] in options


def test_moves_whichever_colors_are_kept():
    for rng, graph in cases(100):
        old, k = {v: rng.choice("rgb") for v in graph}, rng.randint(1, 3)
        options = [c for c in colorings(graph, ["rgb"] * len(graph)) if len(set(c)) <= k]
        if found := decided(lambda: problems.repair(graph, old, k, seed=1), options):
            least = min(sum(old[v] != colors[v] for v in graph) for colors in options)
            check(found, len(found.moved), least)


def test_edges():
    for rng, simple in cases(80, 5):
        edges = list(simple.edges)[:7]
        graph = nx.MultiDiGraph(edges + [e[::-1] for e in edges[:2] if rng.random() < 0.3])
        lines = nx.Graph(nx.line_graph(nx.MultiGraph(list(graph.edges()))))
        found, least = problems.edge_coloring(graph, seed=1), chromatic_number(lines)
        check(found, found.k, least)
        decided(lambda: problems.edge_coloring(graph, max(least - 1, 1), seed=1), least <= 1)


def test_faces_and_matrices():
    for rng, graph in cases(30):
        if nx.is_planar(graph):
            found = problems.face_coloring(graph, seed=1)
            check(found, found.k, chromatic_number(found.graph.to_networkx()))
        matrix = np.array([[rng.random() < 0.3 for _ in graph] for _ in graph], int)
        for found, joined in (
            (problems.column_groups(matrix, seed=1), matrix.T @ matrix),
            (problems.multicolor_ordering(matrix, seed=1), matrix + matrix.T),
        ):
            check(found, found.k, chromatic_number(nx.Graph(np.triu(joined, 1))))


def test_timetables():
    for rng, graph in cases(80, 5):
        sat = dict(
            enumerate([[v] for v in graph] + [[*e] for e in graph.edges] * rng.randint(1, 2))
        )
        sizes = np.bincount([course for courses in sat.values() for course in courses])
        seats, barred = int(sizes.max()) + rng.randrange(6), rng.randint(1, 2)
        rules = {"seats": seats, "forbidden": {0: [barred]}, "seed": 1}

        def allowed(k):
            every = itertools.product(range(1, k + 1), repeat=len(graph))
            return (c for c in every if c[0] != barred and np.bincount(c, sizes).max() <= seats)

        def clashes(slots):
            return sum(len(each) - len({slots[course] for course in each}) for each in sat.values())

        found = problems.timetable(sat, **rules)
        least = next(k for k in itertools.count(1) if 0 in map(clashes, allowed(k)))
        check(found, len(found.palette), least)
        options = list(allowed(2))
        if found := decided(lambda: problems.timetable(sat, 2, **rules), options):
            check(found, clashes(found), min(map(clashes, options)))


def test_squares():
    rows = list(itertools.permutations(range(1, 5)))
    every = np.array([(rows[0], *rest) for rest in itertools.product(rows, repeat=3)])
    latin = every[(np.sort(every, 1) == np.arange(1, 5)[:, None]).all(axis=(1, 2))]
    for rng, _ in cases(60):
        given = np.zeros((4, 4), int)
        given[0] = rows[0]
        for _ in range(3):
            given[rng.randint(1, 3), rng.randrange(4)] = rng.randint(1, 4)
        fits = ((latin == given) | (given == 0)).all(axis=(1, 2)).any()
        decided(lambda: problems.latin_square(given, seed=1), fits)
