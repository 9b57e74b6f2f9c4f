import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import kcolorlab as kc
from tests.graphs import graphs


def test_edges_count_once_and_isolated_vertices_stay():
    with pytest.warns(UserWarning, match="2 self-loops") as warned:
        graph = kc.Graph.from_edges([(2, 1), (1, 2), (1, 2), (0, 0), (3, 3), (0, 2)], n=5)
    assert (graph.n, graph.edges.tolist(), len(warned)) == (5, [[0, 2], [1, 2]], 1)


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([(0, 3)], "outside"),
        ([(-1, 0)], "outside"),
        ([(0, 1, 2)], "pairs"),
        ([(0.5, 1)], "whole"),
        ([("a", "b")], "whole"),
    ],
)
def test_bad_edges_are_explained(edges, message):
    with pytest.raises(ValueError, match=message):
        kc.Graph.from_edges(edges, n=3)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_labels_come_back(kind):
    network = kind([("a", (1, 2)), ((1, 2), "a"), (7, "a")])
    network.add_node(frozenset())
    back = kc.Graph.from_networkx(network).to_networkx()
    assert list(back) == list(network) and nx.utils.graphs_equal(back, nx.Graph(network))
    assert kc.solve(network, "dsatur").coloring.to_dict() == {
        "a": 0,
        (1, 2): 1,
        7: 1,
        frozenset(): 0,
    }


@given(graph=graphs())
def test_subgraph_and_complement_agree_with_networkx(graph):
    network, some = graph.to_networkx(), range(0, graph.n, 2)
    assert nx.utils.edges_equal(
        graph.complement().to_networkx().edges, nx.complement(network).edges
    )
    assert nx.utils.edges_equal(
        graph.subgraph(some).to_networkx().edges, network.subgraph(some).edges
    )


def test_graphs_and_colorings_cannot_be_changed():
    graph = kc.generators.equipartite(6, 1.0, 2, seed=1)
    for array in (graph.edges, graph.neighbors(0), graph.hidden.colors):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 1


def test_a_name_stays_text_in_notebooks():
    graph = kc.Graph.from_edges([(0, 1)], name="<b>x</b>")
    for shown in (graph, kc.solve(graph, "greedy")):
        assert "&lt;b&gt;x&lt;/b&gt;" in shown._repr_html_()


@pytest.mark.parametrize(
    ("colors", "message"),
    [
        ([0, 0, 1], "0 and 1 are neighbors"),
        ([0, 1], "3 vertices"),
        ({0: 0, 1: 1}, "2 has no color"),
        ({0: 0, 1: 1, 2: 0, 9: 0}, "9 has a color"),
        (np.array([0, -1, 0]), "1 has no color"),
        ([0, 1, float("nan")], "2 has no color"),
    ],
)
def test_a_bad_coloring_is_explained(colors, message):
    with pytest.raises(kc.ColoringError, match=message):
        kc.Coloring(kc.Graph.from_edges([(0, 1), (1, 2)]), colors)


def test_proximity_is_the_manuals():
    graph = kc.Graph.from_edges([], n=7)
    hidden, found = kc.Coloring(graph, [0] * 6 + [1]), kc.Coloring(graph, [5, 5, 9, 2, 5, 9, 9])
    assert found.proximity_by_class(hidden).tolist() == [4, 0]
    assert found.overlap(hidden).tolist() == [[1, 0], [3, 0], [2, 1]]


def test_bit_rows_are_the_same_when_built_in_blocks(monkeypatch):
    whole, parts = (kc.generators.gnp(70, 0.5, seed=1) for _ in range(2))
    expected = kc.core.graph.adjacency(whole, bits=True).bits
    monkeypatch.setattr(kc.core.graph, "_BITS_A_BLOCK", 70 * 15)
    assert len(list(kc.core.graph.building_bits(parts))) == 4
    assert (kc.core.graph.adjacency(parts, bits=True).bits == expected).all()


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_a_subgraph_has_the_edges_that_networkx_gives_it(share):
    graph = kc.generators.gnp(60, 0.2, seed=1)
    chosen = np.flatnonzero(np.random.default_rng(1).random(60) < share)
    part = graph.subgraph(chosen)
    assert part == kc.Graph.from_edges(part.edges, len(chosen))
    assert nx.utils.graphs_equal(
        part.to_networkx(), graph.renamed(None).to_networkx().subgraph(chosen.tolist())
    )
