import itertools

import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.algorithms.flat.chance import Chance
from kcolorlab.algorithms.flat.pair_costs import _path_weights, fill_costs
from kcolorlab.kernels.local.cheap_sets import EDGE


def matrix(graph):
    joined = np.zeros((graph.n, graph.n), bool)
    joined[tuple(graph.edges.T)] = True
    return joined | joined.T


@pytest.mark.parametrize(
    "settings", [(300, 0.5, 28, 0), (600, 0.7, 72, 0), (1000, 0.2, 33, 0), (1000, 0.5, 76, 1)]
)
def test_finds_the_hidden_coloring_from_the_edges(settings):
    n, _, k, _ = settings
    bare = kc.Graph.from_edges(kc.generators.flat(*settings, seed=5).edges, n)
    result = kc.solve(bare, kc.FlatSearch(), iterations=10**7, seed=1)
    assert (result.k, result.reason) == (k, "finished")
    assert result.details["classes"] >= k - 1


def test_the_portfolio_finds_it_in_a_few_rounds():
    result = kc.solve(kc.generators.flat(300, 0.5, 28, seed=6), iterations=40, target=28, seed=1)
    assert (result.k, result.trace.source.iloc[-1]) == (28, "flat-search")


def test_gives_up_soon_on_a_random_graph():
    result = kc.solve(kc.generators.gnp(400, 0.5, seed=1), kc.FlatSearch(), seed=1)
    assert (result.reason, result.details["classes"]) == ("finished", 0)
    assert 2000 < result.iterations < 200_000


def test_does_not_start_where_the_degrees_vary():
    graph = kc.generators.geometric(300, 0.4, seed=1)
    result = kc.solve(graph, kc.FlatSearch(), seed=1)
    assert (result.reason, result.iterations) == ("finished", 0)


def test_repeats_however_the_work_is_sliced():
    graph = kc.generators.flat(300, 0.5, 28, seed=7)
    run = kc.Run(graph, kc.FlatSearch(), seed=2)
    while not run.done:
        run.step(37)
    whole = kc.solve(graph, kc.FlatSearch(), seed=2)
    assert whole.details["classes"] > 20
    assert (run.result().coloring, run.result().iterations) == (whole.coloring, whole.iterations)


def test_the_costs_in_integers_follow_the_formula():
    graph = kc.generators.flat(1100, 0.3, 50, seed=1)
    joined, n, p = matrix(graph), graph.n, graph.density
    x = (joined - p * (1 - np.eye(n))) / np.sqrt(n * p * (1 - p))
    shorter, paths, expected = np.eye(n), x, 60.0
    for weight in _path_weights(graph, 22):
        shorter, paths = paths, x @ paths - shorter
        expected -= weight * np.sqrt(n) * paths
    costs = np.zeros((n, n), np.uint8)
    list(fill_costs(graph, 22, costs))
    assert ((costs == EDGE) == joined).all()
    assert np.abs(costs - expected.clip(0, EDGE - 1))[np.triu(~joined, 1)].max() < 2


def test_rarity_is_the_expected_number_of_sets():
    graphs = [kc.generators.gnp(14, 0.4, seed=seed) for seed in range(150)]
    sets = np.array(list(itertools.combinations(range(14), 4)))
    found = expected = 0
    for graph in graphs:
        counts = matrix(graph)[sets].sum(axis=1)
        independent = np.take_along_axis(counts, sets, axis=1).max(axis=1) == 0
        found += (independent & (counts.max(axis=1) <= 3)).sum()
        expected += np.exp(-Chance(graph, np.ones(14, bool)).rarity(4, 3))
    assert found == pytest.approx(expected, rel=0.25)


def test_strangers_leave_a_class_and_the_vertices_they_kept_out_return():
    graph = kc.generators.flat(1000, 0.1, 20, seed=1)
    joined, inside = matrix(graph), graph.hidden.colors == 0
    strangers = np.flatnonzero(~inside & (joined[inside].sum(axis=0) == 2))[:2]
    members = np.append(np.flatnonzero(inside & ~joined[strangers].any(axis=0)), strangers)
    cleaned = Chance(graph, np.ones(1000, bool)).without_strangers(members, joined.__getitem__)
    assert len(strangers) == 2
    assert sorted(cleaned) == np.flatnonzero(inside).tolist()
