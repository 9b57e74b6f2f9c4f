"""Values in memory that fit two meanings are refused; their ordinary twins are read."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.core.graph import as_graph

pytestmark = pytest.mark.filterwarnings("error")

WEIGHTED = [[1, 2, 5], [2, 3, 7], [3, 4, 9]]
RING = [[(i - 1) % 6, (i + 1) % 6] for i in range(6)]
CUBE = nx.cubical_graph()
BIG = 2**60


def table(one, other, **more):
    return pd.DataFrame({"source": one, "target": other, **more})


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (WEIGHTED, "three weighted edges or an adjacency matrix"),
        (np.array(WEIGHTED), "three weighted edges"),
        (np.array(WEIGHTED, object), "three weighted edges"),
        (pd.DataFrame(WEIGHTED).astype(str), "three weighted edges"),
        (pd.DataFrame(WEIGHTED), "three weighted edges"),
        (pd.DataFrame(WEIGHTED, columns=list("abw")), "three weighted edges"),
        ([[0, 1, 0.5], [2, 0, 0.1], [1, 2, 0]], "three weighted edges"),
        (((0, 1, 1), (1, 0, 1), (1, 1, 0)), "rows of a matrix"),
        ([("from", "to"), ("a", "b")], "may be a header"),
        ([("a", "b", True), ("b", "c", False)], "only where they have True"),
        (np.where(np.eye(5, k=1), 3, -1), "-1 may stand for no edge"),
        (np.where(np.eye(2100, k=1), 3, 9999.0), "9999.0 may stand for no edge"),
        (table([1, 2], [2, 3], shared=[4, 0]), "'shared' may cancel some rows"),
        (table([1, 2], [2, 3], state=["ok", "dropped"]), "'state' may cancel some rows"),
        (pd.DataFrame({"student": [*"AAB"], "course": [*"xyx"]}), "enrollments"),
        (pd.DataFrame({"node": [*"ab"], "neighbors": ["b,c", "a,d"]}), "one vertex or several"),
        (pd.DataFrame(RING, columns=[*"ab"]).rename_axis("id").reset_index(), "neighbors of"),
        (RING, r"dict\(enumerate\(rows, 0"),
        (list(map(tuple, RING)), "neighbors of the vertices 0"),
        (np.array(RING) + 1, "neighbors of the vertices 1"),
        (pd.DataFrame(RING), "neighbors of the vertices 0"),
        ([tuple(CUBE[v]) for v in range(8)], "triangles|neighbors"),
        ([(1, 2), (0, 2, 3), (0, 1, 3), (1, 2)], "lists of neighbors"),
        ([(0, 1, 2), (1, 2, 3)], "triangles"),
        ([("Ada", "likes", "Bo")], "three names"),
        ([(0.5, 0, 1), (2.5, 1, 2)], "a weight and two vertices"),
        ([("a", ("b", "c")), ("b", ("c",))], r"dict\(pairs\)"),
        ({"a": ["b"], "b": []}.items(), "neighbors as a dict"),
        (pd.Series({"a": ["b", "c"], "d": ["b", "c"]}), "to_dict"),
        ([(1, "2"), (2, "3"), (3, "1")], "2 and '2' may be one vertex"),
        ({"1": [2], "2": [1]}, "may be one vertex"),
        ({"(0, 1)": [(0, 2)], "(0, 2)": [(0, 1)]}, "may be one vertex"),
        ([("a", " b"), ("b", "c")], "'b' and ' b'"),
        ([("a", "b"), ("b", "")], "lacks a vertex"),
        ([("a", "b"), ("b", pd.NA)], "lacks a vertex"),
        ({"a": ["b", np.nan]}, "lacks a vertex"),
        (np.ma.masked_equal([[1, 2], [2, 3], [3, -1]], -1), "lacks a vertex"),
        (table(["a", "b"], ["b", ""]), "row 1 lacks a vertex"),
        (table(["a", "b"], ["b", " "]), "lacks a vertex"),
        (table([1, 2, 3], ["2.0", "3.0", "1.0"]), "may be one vertex"),
        (table(["1", "2"], ["2.0", "3.0"]), "may be one vertex"),
        (table([7, 8], ["008", "x"]), "may be one vertex"),
        (table([BIG, BIG + 1], [BIG + 1.0, 3.0]), "float too large"),
        (np.array([[2**24, 1], [1, 2], [2, 3]], "f4"), "float too large"),
        (pd.DataFrame({"node": list("abc"), "neighbors": ["b, c", "c", "a"]}), "one vertex or"),
        (pd.DataFrame({"name": ["a"], "number": [1], "course": ["x"]}), "which two"),
        (pd.DataFrame({f"Course {i}": [f"c{i}"] for i in (1, 2, 3)}), "which two"),
        (table([1], [2], **{"from": [3], "to": [4]}), "which two"),
        ({"a": [("b", 3), ("c", 1)], "b": [("c", 2)]}, "neighbors with weights"),
        ({(0, 0): [((0, 1), 3)], (0, 1): []}, "neighbors with weights"),
        ({"a": {"b": 1, "c": 0}, "b": {"c": 1}}, "0 is no edge"),
        ({"a": [0, 1, 1], "b": [1, 0, 0], "c": [1, 0, 0]}, "rows of a matrix"),
        ({"from": [0, 1, 2], "to": [1, 2, 0]}, "columns of edges"),
        ({(0, 1): {"weight": 2}, (1, 2): {"weight": 1}}, "attributes of edges"),
        ({"nodes": list("abc"), "edges": [(0, 1)]}, "not among the nodes"),
        ({"nodes": 5, "edges": [(0, 1)]}, "'nodes' must be a list"),
    ],
)
def test_a_value_with_two_meanings_is_refused(graph, message):
    with pytest.raises((TypeError, ValueError), match=message):
        kc.solve(graph, "greedy")


@pytest.mark.parametrize(
    ("graph", "edges"),
    [
        ([(0, 1), (1, 2), (2, 0)], [(0, 1), (1, 2), (0, 2)]),
        ([[1, 2], [0, 2], [0, 1]], [(0, 1), (1, 2), (0, 2)]),
        ([[0, 1], [1, 2]], [(0, 1), (1, 2)]),
        (list(map(tuple, WEIGHTED)), [(1, 2), (2, 3), (3, 4)]),
        (nx.Graph([(0, 1, {"w": 2}), (1, 2, {"w": 3})]).edges(data="w"), [(0, 1), (1, 2)]),
        ([(0, 1, {"w": 2}), (1, 2)], [(0, 1), (1, 2)]),
        ([[0, 5, 0], [5, 0, 7], [0, 7, 0]], [(0, 1), (1, 2)]),
        ([[0, 5, 2], [0, 0, 7], [0, 0, 0]], [(0, 1), (1, 2), (0, 2)]),
        (tuple(map(tuple, nx.to_numpy_array(CUBE))), CUBE.edges),
        (dict(enumerate(RING)), nx.cycle_graph(6).edges),
        (nx.grid_2d_graph(2, 2).edges, nx.grid_2d_graph(2, 2).edges),
        ([((0, 0), (0, 1)), ((0, 1), (1, 1))], [((0, 0), (0, 1)), ((0, 1), (1, 1))]),
        ([("1.1", "1.10"), ("007", "7")], [("1.1", "1.10"), ("007", "7")]),
        ({"Ada": [1, 2], "Bo": [2, 3]}, [("Ada", 1), ("Ada", 2), ("Bo", 2), ("Bo", 3)]),
        ({"nodes": [], "edges": []}, []),
        (table(["a", ""], ["b", ""]), [("a", "b")]),
        (table([1, 2], [2.0, 3.0]), [(1, 2), (2, 3)]),
        ([[2**63 + 1, -1], [2**63 + 2, -1]], [(2**63 + 1, -1), (2**63 + 2, -1)]),
        *(
            (
                table(pd.array([BIG, BIG + 1], one), pd.array([BIG + 1, BIG + 2], other)),
                [(BIG, BIG + 1), (BIG + 1, BIG + 2)],
            )
            for one, other in [("uint64", "int64"), ("UInt64", "Int64"), ("Int64", "Int64")]
        ),
    ],
)
def test_a_value_with_one_meaning_is_read(graph, edges):
    assert nx.utils.graphs_equal(as_graph(graph).to_networkx(), nx.Graph(list(edges)))


@pytest.mark.parametrize("graph", [nx.Graph([(0, 1), (1, 1)]), {0: [0, 1]}, [(0, 1), (1, 1)]])
def test_a_graph_with_a_loop_has_no_coloring_to_count(graph):
    count = kc.chromatic_polynomial(graph)
    assert (count(3), str(count)) == (0, "0")


def test_colorings_are_equal_as_mappings_are():
    ab, ba = (kc.Coloring(as_graph([pair]), [0, 1]) for pair in (("a", "b"), ("b", "a")))
    twin = kc.Coloring(as_graph([("b", "a")]), [1, 0])
    assert ab != ba and ab == twin == {"a": 0, "b": 1} and ba == {"b": 0, "a": 1}
    assert len({ab, ba, twin}) == 2 and ab.overlap(twin).tolist() == [[1, 0], [0, 1]]


@pytest.mark.parametrize("colors", [[(0, 0), (1, 0), (2, 0)], [[0], [1], [2]], [0, pd.NA, 0]])
def test_items_classes_and_blanks_are_no_colors(colors):
    with pytest.raises(kc.ColoringError, match=r"dict by label|no color"):
        kc.Coloring(as_graph(nx.path_graph(3)), colors)


@pytest.mark.parametrize("vertices", [[True, False, True], ["0", "1"], [0.5]])
def test_a_subgraph_takes_only_whole_numbers(vertices):
    with pytest.raises(ValueError, match="whole numbers"):
        as_graph(nx.path_graph(3)).subgraph(vertices)
