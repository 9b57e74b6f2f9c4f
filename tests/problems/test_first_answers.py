"""What the variants answer when they have no time to search."""

import pickle

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.problems.variants.demand import Demand

GRAPHS = [
    kc.generators.gnp(n, p, seed=n) for n in (1, 2, 7, 23, 60, 150) for p in (0, 0.1, 0.5, 0.9, 1)
]


def is_proper(graph, colors):
    return all(colors[u] != colors[v] for u, v in graph.edges.tolist())


@pytest.mark.parametrize("graph", GRAPHS)
def test_each_variant_is_right_without_a_search(graph):
    even = problems.equitable_coloring(graph, iterations=0, seed=1)
    sizes = [len(members) for members in even.classes().values()]
    assert is_proper(graph, even)
    assert max(sizes) - min(sizes) <= 1

    old = {vertex: vertex % 3 for vertex in range(graph.n)}
    mended = problems.repair(graph, old, iterations=0, seed=1)
    assert is_proper(graph, mended)
    assert set(mended.moved) == {vertex for vertex in old if mended[vertex] != old[vertex]}

    edges = problems.edge_coloring(graph, iterations=0, seed=1)
    assert edges.k <= graph.degrees.max() + 1
    assert len({(end, color) for edge, color in edges.items() for end in edge}) == 2 * graph.m


@pytest.mark.parametrize("graph", GRAPHS)
def test_fixed_vertices_keep_their_colors(graph):
    colors = kc.solve(graph, kc.Greedy()).coloring.colors.tolist()
    fixed = {vertex: c for vertex, c in enumerate(colors) if c < graph.n % 4 and vertex % 3}
    found = problems.precoloring(graph, fixed, iterations=0, seed=1)
    assert is_proper(graph, found) and fixed.items() <= found.items()


def test_a_large_star_has_equal_classes_without_a_table_of_its_colors():
    star = kc.Graph.from_edges([(0, leaf) for leaf in range(1, 200_001)])
    assert str(problems.equitable_coloring(star, seed=1)) == "100,001 colors (optimal)"


@pytest.mark.parametrize("n", [300, 301])
def test_the_edges_of_a_clique_take_the_fewest_colors(n):
    result = problems.edge_coloring(kc.generators.gnp(n, 1), iterations=50, seed=1)
    assert (result.k, result.optimal) == (n - 1 + n % 2, True)


def test_the_labels_of_an_edge_coloring_act_as_a_tuple():
    result = problems.edge_coloring({"a": ["b"], "b": ["c"]}, seed=1)
    labels = pickle.loads(pickle.dumps(result)).graph.labels
    assert labels == (("a", "b"), ("b", "c")) == labels[:]
    assert labels == result.graph.labels
    assert result["b", "a"] == result["a", "b"]


@pytest.mark.parametrize(("n", "p"), [(500, 0.5), (2000, 0.1), (250, 0.9)])
def test_even_classes_at_once_cost_few_further_colors(n, p):
    graph = kc.generators.gnp(n, p, seed=1)
    plain = kc.solve(graph, iterations=0, seed=1)
    assert problems.equitable_coloring(graph, iterations=0, seed=1).k <= 1.5 * plain.k


def test_fans_keep_vizings_bound_where_no_color_is_to_spare():
    for seed in range(300):
        degree = 3 + seed % 8
        graph = nx.random_regular_graph(degree, 12 + 2 * (seed % 5), seed)
        edges = problems.edge_coloring(graph, iterations=0, seed=seed)
        assert edges.k <= degree + 1
        assert len({(end, c) for edge, c in edges.items() for end in edge}) == degree * len(graph)


def test_long_ranges_need_no_edges():
    live = {i: range(i, i + 5000) for i in range(10_000)}
    fewest = problems.allocate_registers(live)
    assert (fewest.k, fewest.optimal, fewest.result.graph.m) == (5000, True, 0)
    spilling = problems.allocate_registers(live, 3, costs={7000: np.inf})
    assert (spilling.cost, spilling.optimal) == (9994, True) and 7000 not in spilling.spilled
    with pytest.raises(kc.ColoringError, match="live in one register"):
        spilling.result.problem.verified([0] * len(live))


def test_a_vertex_without_a_list_needs_no_table_of_all_colors(monkeypatch):
    free = Demand.free

    def small(graph, *more):
        assert graph.n == 3
        return free(graph, *more)

    monkeypatch.setattr(Demand, "free", small)
    lists = {0: [0, 2], 1: [1, 3], 2: [0, 1], **{v: [v] for v in range(4, 500)}}
    graph = kc.Graph.from_edges([(0, 2), (1, 2), (0, 3), (1, 3), (2, 3)], 500)
    found = problems.list_coloring(graph, lists, seed=1)
    assert is_proper(graph, found) and all(found[v] in lists[v] for v in lists)
