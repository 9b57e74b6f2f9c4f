"""Graphs in memory."""

import io
import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import kcolorlab as kc
from kcolorlab.core.graph import as_graph

pytestmark = pytest.mark.filterwarnings("error")

ARCS = [("p", "q"), ("p", "r"), ("q", "r"), ("s", "r")]
MATRIX = np.array([[0, 2, 1, 0], [0, 0, 1, 0], [0, 0, 0, 0], [0, 0, -1, 0]])
FRAME = pd.DataFrame(MATRIX, index=list("pqrs"), columns=list("pqrs"))
NUMBERED = [(0, 1), (0, 2), (1, 2), (3, 2)]


@pytest.mark.parametrize(
    "graph",
    [
        *(kind(ARCS * 2) for kind in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)),
        nx.DiGraph(ARCS).reverse(copy=False),
        nx.Graph(ARCS).adj,
        nx.Graph(ARCS).edges,
        {"p": ["q", "r"], "q": ["r"], "s": ["r"]},
        {"p": {"q", "r"}, "q": {"r": {"weight": 1}}, "s": ("r",)},
        ARCS,
        [(*arc, 0.5) for arc in ARCS],
        np.array(ARCS),
        {"V": [*"pqrs"], "E": ARCS},
        {"Nodes": [*"pqrs"], "links": [*map(list, ARCS)]},
        pd.DataFrame(ARCS, columns=[*"ab"]).rename_axis("id").reset_index(),
        pd.DataFrame(ARCS, columns=["from", "to"]).assign(km=[0, 1, 2, 3], by="car"),
        pd.DataFrame(ARCS),
        pd.DataFrame([(1.5, v, u) for u, v in ARCS], columns=["km", "Target", "Source"]),
        FRAME,
        FRAME[list("srqp")],
        FRAME.where(FRAME != 0).astype("Float64"),
        pd.read_csv(io.StringIO(FRAME.to_csv())),
        FRAME.reset_index(drop=True),
    ],
)
def test_one_way_arcs_separate_their_ends(links, graph):
    assert links(as_graph(graph)) == "pq pr qr rs"
    colors = kc.solve(graph, "dsatur").coloring.to_dict()
    assert len(colors) == 4 and {colors[label] for label in "pqr"} == {0, 1, 2}


@pytest.mark.parametrize(
    "graph",
    [
        MATRIX,
        MATRIX != 0,
        MATRIX.tolist(),
        MATRIX.astype(str).tolist(),
        np.where(MATRIX, MATRIX, None).tolist(),
        np.where(MATRIX, MATRIX, np.inf),
        np.ma.masked_equal(MATRIX + 5, 5),
        *(scipy.sparse.coo_array(MATRIX).asformat(f) for f in ("csr", "csc", "lil", "dok", "dia")),
        scipy.sparse.bsr_matrix(MATRIX, blocksize=(2, 2)),
        pd.DataFrame(MATRIX),
        pd.DataFrame(NUMBERED[::-1], dtype="Int64"),
        np.array(NUMBERED, np.uint8),
        np.array(NUMBERED, float),
        iter(NUMBERED[::-1]),
    ],
)
def test_numbered_vertices(graph):
    assert as_graph(graph).to_dict() == {0: [1, 2], 1: [0, 2], 2: [0, 1, 3], 3: [2]}


def test_a_stored_zero_is_an_edge_and_stays_stored():
    matrix = scipy.sparse.csr_array(([0.0, 0.0], ([0, 1], [1, 1])), shape=(3, 3))
    assert (as_graph(matrix).edges.tolist(), matrix.nnz) == ([[0, 1]], 2)


def test_a_filled_diagonal():
    with pytest.warns(UserWarning, match="3 self-loops") as said:
        graph = as_graph(np.array([[1, 1, 0, 0], [1, 0, 1, 0], [0, 1, 1, 0], [0, 0, 0, 1]]))
    assert (len(said), graph.n, graph.m) == (1, 4, 2)


@pytest.mark.parametrize("graph", [{}, [], np.zeros((0, 0)), pd.DataFrame(columns=["a", "b"])])
def test_nothing_is_the_empty_graph(graph):
    assert as_graph(graph).n == 0


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ("a.col", "kc.read opens a file"),
        (7, "not int"),
        ({"a": "bc"}, "the neighbors of 'a' must be a list"),
        ([1, 2], "1 is not an edge"),
        ([[1], [0, 2], [1]], "not a pair of vertices"),
        ([list("xyzab")] * 5, "an adjacency matrix must hold numbers"),
        (np.ones((3, 4)), "not of shape"),
        (np.array([[0, 1], [2, 3]]), "may be two edges or an adjacency matrix"),
        (scipy.sparse.eye_array(3, 4), "must be square"),
        (pd.DataFrame([["a", "b", "c"]], columns=list("xyz")), "which two of the columns"),
        (pd.read_csv(io.StringIO("a,b\nUS,NA\n")), "row 0 lacks a vertex.*keep_default_na"),
    ],
)
def test_what_is_no_graph_is_refused(graph, message):
    with pytest.raises((TypeError, ValueError), match=message):
        as_graph(graph)


def test_every_process_gives_the_same_coloring_and_loads_no_heavy_library(monkeypatch):
    script = """
import sys, kcolorlab as kc
heavy = {"pandas", "scipy.sparse", "scipy.io", "networkx", "shapely", "openpyxl"} & {*sys.modules}
graph = {"ash": {"elm", "bay", "oak"}, "fir": {"elm", "oak"}, "yew": {"oak", "box"}, "box": {"bay"}}
result = kc.solve(graph, kc.Greedy(order="smallest-last"), seed=1)
print(heavy, result.k, result.coloring.to_dict())
"""
    outputs = set()
    for seed in "01":
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        outputs.add(subprocess.check_output([sys.executable, "-c", script], text=True))
    assert len(outputs) == 1 and outputs.pop().startswith("set() 3 ")


@pytest.mark.parametrize("text", ["p edge 2 2\ne 1 1\ne 1 2\n", "from,to\na,b\nc,\n", None])
def test_a_warning_points_at_the_users_line(saved, text):
    with pytest.warns(UserWarning) as said:
        kc.read(saved(text)) if text else kc.solve([(1, 1), (1, 2)], "greedy")
    assert [warning.filename for warning in said] == [__file__]
