import json
from collections import deque
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.course.feedback import NoAnswer
from kcolorlab.course.grading.marker import decoded, encoded

PATH = kc.Graph.from_edges([(0, 1), (1, 2)], labels="abcd")


def carried(value):
    return decoded(json.loads(json.dumps(encoded(value))))


@pytest.mark.parametrize(
    "value",
    [
        [None, True, 2**70, 0.1, float("inf"), "é", (), [[]]],
        {(0, 1): {2}, frozenset("a"): [Fraction(1, 3)]},
        [np.arange(4).reshape(2, 2)],
        pd.Series({"a": 1, "b": 2}),
        pd.DataFrame({"k": [3, 4], "name": ["x", "y"]}, index=[5, 7]),
        PATH,
        kc.chromatic_polynomial(PATH),
        kc.Graph.from_edges([], labels="ab"),
        kc.Coloring(PATH, [0, 1, 0, 2]),
    ],
)
def test_an_answer_arrives_as_it_was(value):
    assert type(carried(value)) is type(value) and repr(carried(value)) == repr(value)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_a_networkx_graph_keeps_its_kind_and_its_data(kind):
    graph = kind([((0, 1), "a", {"weight": 2}), ("a", (0, 1), {"weight": 2})])
    graph.add_node(5, color=1)
    assert type(carried(graph)) is kind and nx.utils.graphs_equal(carried(graph), graph)


def test_lazy_values_arrive_as_lists_and_code_does_not_arrive():
    assert carried([iter([np.int8(1)]), range(2), {1: 2}.values()]) == [[1], [0, 1], [2]]
    path = nx.path_graph([2, 1, 0])
    assert carried([path.nodes, path.edges, deque([1])]) == [[2, 1, 0], [(2, 1), (1, 0)], [1]]
    with pytest.raises(NoAnswer, match="function"):
        carried([carried])
