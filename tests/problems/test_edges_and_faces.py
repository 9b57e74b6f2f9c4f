import itertools
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

import kcolorlab as kc
from kcolorlab import problems
from kcolorlab.problems import ImpossibleError, UnsolvedError


def edges_differ(graph, colors):
    keys = {"keys": True} if graph.is_multigraph() else {}
    at_each = ([colors[edge] for edge in graph.edges(v, **keys)] for v in graph)
    return all(len(set(met)) == len(met) for met in at_each)


@given(st.integers(0, 25), st.floats(0, 1), st.integers(0, 99))
def test_vizings_bound_holds_with_no_search(n, p, seed):
    graph = nx.gnp_random_graph(n, p, seed)
    found = problems.edge_coloring(graph, iterations=0, seed=seed)
    assert edges_differ(graph, found) and len(found) == len(graph.edges)
    assert found.lower_bound <= found.k <= max(dict(graph.degree).values(), default=0) + 1


@pytest.mark.parametrize(
    ("graph", "index"),
    [
        (nx.complete_graph(40), 39),
        (nx.complete_graph(41), 41),
        (nx.complete_bipartite_graph(30, 30), 30),
        (nx.random_regular_graph(7, 500, 1), 7),
        (nx.petersen_graph(), 4),
        (nx.MultiGraph(2 * list(nx.cycle_graph(3).edges)), 6),
    ],
)
def test_the_chromatic_index_is_reached_and_proved(graph, index):
    found = problems.edge_coloring(graph, seed=1)
    assert edges_differ(graph, found) and (found.k, found.optimal) == (index, True)


def test_edges_may_be_named_backwards():
    edges = [tuple(pair) for pair in ["wk", "kd", "wd", "zd", "zb", "bw"]]
    for named in (edges, [edge[::-1] for edge in edges]):
        found = problems.edge_coloring(nx.Graph(named), seed=1)
        assert (found.k, len(found)) == (3, 6) and edges_differ(nx.Graph(named), found)
        assert all(found[u, v] == found[v, u] for u, v in edges)
    lines = problems.line_graph(nx.Graph(edges))
    fixed = problems.precoloring(lines, {("k", "w"): "red", ("z", "b"): "red"}, seed=1)
    assert fixed["w", "k"] == fixed["b", "z"] == "red" and edges_differ(nx.Graph(edges), fixed)


def test_too_few_colors_for_the_edges():
    with pytest.raises(ImpossibleError, match="5 edges meet at vertex 0"):
        problems.edge_coloring(nx.star_graph(5), 4)
    with pytest.raises(ImpossibleError, match="one color can take only 2"):
        problems.edge_coloring(nx.complete_graph(5), 4)
    with pytest.raises(ImpossibleError, match="exhaustive"):
        problems.edge_coloring(nx.petersen_graph(), 3, seed=1)
    with pytest.raises(UnsolvedError):
        problems.edge_coloring(nx.petersen_graph(), 3, iterations=0, seed=1)


@given(st.integers(4, 30), st.floats(0, 1), st.integers(0, 99), st.booleans())
def test_faces_follow_eulers_formula(n, kept, seed, drawn):
    rng = np.random.default_rng(seed)
    points = rng.random((n, 2))
    sides = {
        pair for t in Delaunay(points).simplices for pair in itertools.combinations(sorted(t), 2)
    }
    graph = nx.empty_graph(n)
    graph.add_edges_from(side for side in sorted(sides) if rng.random() < kept)
    found = problems.face_coloring(graph, pos=points if drawn else None, seed=1)
    assert len(found) == len(graph.edges) - n + nx.number_connected_components(graph) + 1
    assert found.k <= 4
    inner = list(found)[1:]
    beside = {arc: face for face in inner for arc in zip(face, face[1:] + face[:1], strict=True)}
    for (u, v), face in beside.items():
        assert beside.get((v, u)) in (None, face) or found[beside[v, u]] != found[face]


def test_a_part_inside_a_face_borders_that_face():
    graph = nx.disjoint_union(nx.cycle_graph(3), nx.cycle_graph(3))
    pos = [(0, 0), (9, 0), (0, 9), (1, 1), (2, 1), (1, 2)]
    dual = problems.dual_graph(graph, pos=pos)
    assert dual.to_dict() == {
        (0, 2, 1): [(0, 1, 2)],
        (0, 1, 2): [(0, 2, 1), (3, 4, 5)],
        (3, 4, 5): [(0, 1, 2)],
    }


def test_a_graph_or_a_drawing_that_is_not_plane_is_refused():
    with pytest.raises(ImpossibleError, match="not planar"):
        problems.face_coloring(nx.complete_bipartite_graph(3, 3))
    with pytest.raises(ValueError, match=r"edges \(0, 2\) and \(1, 3\) cross"):
        problems.face_coloring(nx.complete_graph(4), pos=[(0, 0), (1, 0), (1, 1), (0, 1)])
    with pytest.raises(ImpossibleError, match="4 faces"):
        problems.face_coloring(nx.complete_graph(4), 3)


@pytest.mark.parametrize("hubs", [1, 3])
def test_the_edges_at_a_hub_take_little_memory(hubs):
    graph = kc.Graph.from_edges([(hub, leaf) for hub in range(hubs) for leaf in range(3, 20_003)])
    problems.edge_coloring([(0, 1)])
    tracemalloc.start()
    try:
        assert problems.edge_coloring(graph, seed=1).k == 20_000
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


def test_many_parallel_edges_need_no_line_graph():
    pairs = np.random.default_rng(1).integers(0, 100, (30_000, 2))
    graph = nx.MultiGraph(pairs[pairs[:, 0] != pairs[:, 1]].tolist())
    problems.edge_coloring(nx.MultiGraph(2 * list(nx.petersen_graph().edges)))
    tracemalloc.start()
    try:
        found = problems.edge_coloring(graph, seed=1)
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()
    assert edges_differ(graph, found) and found.k == max(dict(graph.degree).values())


def test_a_bridge_is_no_part_of_a_face():
    graph, pos = nx.Graph(["ab", "bc", "ca", "ad", "ae"]), {"d": (1, 1), "e": (-1, -1)}
    dual = problems.dual_graph(graph, pos=pos | {"a": (0, 0), "b": (9, 0), "c": (0, 9)})
    assert dual.to_dict() == {tuple("acb"): [tuple("abc")], tuple("abc"): [tuple("acb")]}
