import itertools
import tracemalloc

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.problems import Bandwidth


def least_span(n, distances):
    """Some order of the vertices is that of their colors in a best coloring."""
    spans = []
    for order in itertools.permutations(range(n)):
        colors = {}
        for v in order:
            near = [c + distances.get((min(u, v), max(u, v)), 0) for u, c in colors.items()]
            colors[v] = max(near, default=0)
        spans.append(max(colors.values()) + 1)
    return min(spans)


def small_cases(count, longest):
    rng = np.random.default_rng(1)
    for _ in range(count):
        n, density, top = int(rng.integers(1, 7)), rng.random(), rng.choice(longest)
        pairs = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]
        distances = {pair: int(rng.integers(1, top + 1)) for pair in pairs}
        yield Bandwidth(kc.Graph.from_edges(pairs, n), distances), distances, rng


def is_valid(colors, distances):
    return all(abs(colors[u] - colors[v]) >= distance for (u, v), distance in distances.items())


def test_answers_and_bounds_agree_with_brute_force():
    proved = 0
    for problem, distances, _ in small_cases(1500, [1, 3, 10]):
        result = kc.solve(problem, iterations=5, seed=1, workers=1)
        assert is_valid(result.coloring.colors, distances)
        assert result.lower_bound <= result.cost == least_span(problem.graph.n, distances)
        proved += result.optimal
    assert 1000 < proved < 1500


def test_long_distances_are_kept_exactly_in_little_memory():
    cases = list(small_cases(60, [10**8]))
    kc.solve(Bandwidth(nx.cycle_graph(5), [1] * 5), iterations=1)  # Compiling takes memory.
    tracemalloc.start()
    results = [kc.solve(case[0], iterations=100, seed=1, workers=1) for case in cases]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10**7
    for (problem, distances, _), result in zip(cases, results, strict=True):
        least = least_span(problem.graph.n, distances)
        assert is_valid(result.coloring.colors, distances)
        assert result.lower_bound <= least <= result.cost <= 1.01 * least


def test_completing_keeps_the_given_colors_and_the_distances():
    for problem, distances, rng in small_cases(500, [3, 10**7]):
        colors = problem.complete(np.full(problem.graph.n, -1)) + rng.integers(50)
        kept = rng.random(problem.graph.n) < 0.5
        completed = problem.complete(np.where(kept, colors, -1))
        assert (completed[kept] == colors[kept]).all()
        assert is_valid(completed, distances)


def test_colors_that_are_too_near_are_refused():
    problem = Bandwidth([("a", "b")], [3])
    assert problem.verified({"a": 9, "b": 6}).colors.tolist() == [9, 6]
    with pytest.raises(kc.ColoringError, match="'a' and 'b' differ by 2, and must differ by at"):
        problem.verified({"a": 4, "b": 6})


def test_of_parallel_edges_the_longest_counts():
    graph = nx.MultiDiGraph([(0, 1, {"gap": 2}), (1, 0, {"gap": 5}), (0, 1, {"gap": 3})])
    assert kc.solve(Bandwidth(graph, "gap")).cost == 6


@pytest.mark.parametrize("distance", [0, 1.5, 2**31, 10**30])
def test_bad_distances_are_refused(distance):
    with pytest.raises(ValueError, match="distances must be whole numbers from 1"):
        Bandwidth([(0, 1)], [distance])


def test_a_span_that_no_color_can_hold_is_refused():
    with pytest.raises(ValueError, match="larger units"):
        kc.solve(Bandwidth(nx.complete_graph(4), [10**9] * 6))


def test_a_seed_repeats_on_any_number_of_threads_and_a_start_is_kept():
    graph = kc.generators.gnp(100, 0.3, seed=1)
    problem = Bandwidth(graph, kc.ByNumber(np.random.default_rng(1).integers(1, 10, graph.m)))
    one, two = (kc.solve(problem, iterations=5, seed=1, workers=count) for count in (1, 2))
    assert one.coloring.colors.tolist() == two.coloring.colors.tolist()
    assert kc.solve(problem, initial=one, iterations=1, seed=2).cost <= one.cost
    assert kc.solve(problem, initial=np.arange(100) * 10**6, iterations=1).cost < 2 * one.cost


def test_algorithms_that_swap_colors_refuse_it():
    with pytest.raises(TypeError, match="these do: impasse-search"):
        kc.solve(Bandwidth([(0, 1)], [2]), "iterated-greedy")
