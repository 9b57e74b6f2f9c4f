"""What the variants answer when they have no time to search."""

import pickle

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.problems.variants.lists import _merged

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
def test_fixed_vertices_merge_into_a_clique(graph):
    colors = kc.solve(graph, kc.Greedy()).coloring.colors
    is_fixed = (colors < graph.n % 4) & (np.arange(graph.n) % 3 > 0)
    names, fixed = np.unique(colors[is_fixed]), np.full(graph.n, -1)
    count, fixed[is_fixed] = len(names), np.searchsorted(names, colors[is_fixed])
    number = np.where(fixed < 0, count + np.cumsum(fixed < 0) - 1, fixed)
    edges = [*number[graph.edges].tolist(), *nx.complete_graph(count).edges]
    assert _merged(graph, number, count) == kc.Graph.from_edges(edges, count + (fixed < 0).sum())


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
