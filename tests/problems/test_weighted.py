import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.problems import ImpasseSearch, Weighted
from kcolorlab.problems.variants.weighted import reduced, rising_floors


def partitions(graph, colors=()):
    """Yield each proper coloring once, whatever its colors are called."""
    vertex = len(colors)
    if vertex == graph.n:
        yield colors
        return
    taken = {colors[other] for other in graph.neighbors(vertex) if other < vertex}
    for color in set(range(max(colors, default=-1) + 2)) - taken:
        yield from partitions(graph, (*colors, color))


def tops(weights, colors):
    heaviest = {}
    for weight, color in zip(weights, colors, strict=True):
        heaviest[color] = max(weight, heaviest.get(color, 0))
    return sorted(heaviest.values(), reverse=True)


def least_cost(graph, weights, add=sum):
    return min(add(tops(weights, colors)) for colors in partitions(graph))


def small_cases(count):
    rng = np.random.default_rng(1)
    for _ in range(count):
        n, density = int(rng.integers(1, 8)), rng.random()
        edges = [pair for pair in itertools.combinations(range(n), 2) if rng.random() < density]
        yield kc.Graph.from_edges(edges, n), rng.integers(0, rng.choice([2, 5, 100]), n), rng


def test_answers_and_bounds_agree_with_brute_force():
    proved = 0
    for graph, weights, _ in small_cases(1000):
        result = kc.solve(Weighted(graph, weights), iterations=3, seed=1, workers=1)
        assert result.cost == sum(tops(weights, result.coloring.colors))
        assert result.lower_bound <= result.cost == least_cost(graph, weights)
        proved += result.optimal
    assert 800 < proved < 1000


@pytest.mark.parametrize(
    ("convert", "add"),
    [
        (lambda weight: weight / 7, math.fsum),
        (lambda weight: weight * 1e-300, math.fsum),
        (lambda weight: weight * 2**45 + 1, sum),
        (lambda weight: weight * 10**30 + 1, sum),
        (lambda weight: 10**weight, sum),
    ],
)
def test_fractional_and_huge_weights(convert, add):
    for graph, whole, _ in small_cases(100):
        weights = [convert(weight) for weight in whole.tolist()]
        result = kc.solve(Weighted(graph, weights), iterations=3, seed=1, workers=1)
        least = least_cost(graph, weights, add)
        assert result.cost == add(tops(weights, result.coloring.colors))
        assert result.lower_bound <= least <= result.cost
        assert result.cost == pytest.approx(least, rel=1e-12, abs=0)


def test_no_rounding_makes_a_cost_optimal():
    proved = 0
    for graph, _, rng in small_cases(400):
        weights = rng.choice([1e-30, 0.1, 0.3, 1.5, 1e30], graph.n)
        exact = [*map(Fraction, weights)]
        for algorithm in (None, "greedy"):
            result = kc.solve(Weighted(graph, weights), algorithm, iterations=2, seed=1, workers=1)
            is_least = sum(tops(exact, result.coloring.colors)) == least_cost(graph, exact)
            assert is_least or not result.optimal
            proved += result.optimal
    assert proved > 300


def test_the_floors_and_the_reduction_hold_for_every_coloring():
    removed = 0
    for graph, weights, rng in small_cases(2000):
        weights = np.sort(weights)[::-1]
        *_, (floors, _) = rising_floors(graph, weights, rng)
        least = weights[floors].tolist()
        for colors in partitions(graph):
            assert all(map(np.greater_equal, tops(weights, colors) + [-1] * graph.n, least))
        kept, extend = reduced(graph, weights, floors)
        removed += graph.n - len(kept)
        for colors in partitions(graph.subgraph(kept)):
            paid = itertools.zip_longest(tops(weights[kept], colors), least, fillvalue=0)
            whole = extend(np.array(colors, int))
            kc.Coloring(graph, whole)
            assert sum(tops(weights, whole)) <= sum(map(max, paid))
    assert removed > 2000


def test_a_greedy_pass_in_the_order_of_the_keys_never_raises_the_cost():
    for graph, weights, rng in small_cases(300):
        problem = Weighted(graph, weights)
        colors = kc.solve(graph, kc.Greedy(order=rng.permutation(graph.n))).coloring.colors
        order = np.lexsort((colors, problem.class_keys(colors)[colors]))
        passed = kc.solve(graph, kc.Greedy(order=order)).coloring.colors
        assert problem.cost(passed) <= problem.cost(colors)


def test_weights_by_label_attribute_or_list():
    graph = nx.path_graph("abcd")
    nx.set_node_attributes(graph, {"a": 10, "d": 10}, "minutes")
    for weights in ("minutes", {"a": 10, "d": 10}, [10, 1, 1, 10.0]):
        result = kc.solve(Weighted(graph, weights), seed=1)
        assert (result.cost, type(result.cost), result.k) == (12, int, 3)
    assert "2 classes, which weigh at least 10, 1" in result.evidence.text
    assert set(result.evidence.vertices) <= set("abcd")


@pytest.mark.parametrize("weights", [[1, -1], [1, math.nan], [1], {7: 1}])
def test_bad_weights_are_refused(weights):
    with pytest.raises(ValueError, match="weights"):
        Weighted([(0, 1)], weights)


def test_a_graph_without_vertices_costs_nothing():
    result = kc.solve(Weighted(kc.Graph.from_edges([], 0), []))
    assert (result.cost, result.optimal) == (0, True)


def random_problem(graph):
    return Weighted(graph, np.random.default_rng(1).integers(1, 20, graph.n))


@pytest.mark.parametrize("density", [0.03, 0.5])
def test_a_seed_repeats_on_any_number_of_threads(density):
    problem = random_problem(kc.generators.gnp(250, density, seed=1))
    one, two = (kc.solve(problem, iterations=4, seed=1, workers=count) for count in (1, 2))
    assert one.coloring.colors.tolist() == two.coloring.colors.tolist()
    assert one.cost < one.trace.cost.iloc[0]


def test_the_limits_and_the_start_are_kept():
    problem = random_problem(kc.generators.gnp(100, 0.5, seed=1))
    good = kc.solve(problem, iterations=10, seed=1)
    assert kc.solve(problem, target=good.cost + 5, seed=1).reason == "target"
    again = kc.solve(problem, initial=good, stall=2, seed=2)
    assert again.cost <= good.cost
    assert again.reason == "stall"


def test_the_hidden_classes_of_a_flat_graph_are_found():
    graph = kc.generators.flat(300, 0.5, 20, seed=1)
    problem = random_problem(graph)
    assert kc.solve(problem, iterations=1, seed=1).cost <= problem.cost(graph.hidden.colors)


def test_the_search_takes_no_other_problem():
    with pytest.raises(TypeError, match="impasse-search does not take"):
        kc.solve([(0, 1)], ImpasseSearch())
