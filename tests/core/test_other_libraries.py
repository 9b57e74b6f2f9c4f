"""Graphs of igraph, rustworkx and libpysal, by stand-ins that have those classes' members."""

from types import SimpleNamespace

import pytest

import kcolorlab as kc


class VertexSequence(dict):
    attributes = dict.keys


def igraph(**attributes):
    members = {"get_edgelist": lambda: [(1, 0), (0, 1)], "vcount": lambda: 3, "is_directed": bool}
    return SimpleNamespace(vs=VertexSequence(attributes), **members)


NEIGHBORS = {"a": ["b"], "b": ["a"], "c": []}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (igraph(name=["a", "b", "c"]), NEIGHBORS),
        (igraph(name=["a", "a", "c"]), {0: [1], 1: [0], 2: []}),
        (igraph(), {0: [1], 1: [0], 2: []}),
        (
            SimpleNamespace(node_indices=lambda: [0, 2, 5], edge_list=lambda: [(5, 0)]),
            {0: [5], 2: [], 5: [0]},
        ),
        (SimpleNamespace(neighbors=NEIGHBORS), NEIGHBORS),
        (
            SimpleNamespace(neighbors=NEIGHBORS, id_order=["c", "a", "b"]),
            {"c": [], "a": ["b"], "b": ["a"]},
        ),
    ],
)
def test_a_graph_keeps_its_vertices_and_their_order(given, expected):
    result = kc.solve(given)
    assert list(result.graph.to_dict().items()) == list(expected.items()) and result.k == 2
