import math

import networkx as nx
import numpy as np
import pytest

import kcolorlab as kc
from kcolorlab.course import check, exercise
from kcolorlab.course.exercises import OWN

FEW = [nx.cycle_graph("abcde"), nx.path_graph("xyz"), nx.complete_graph(4)]


@pytest.fixture(autouse=True)
def forget():
    yield
    OWN.clear()


def max_degree(graph):
    return max(map(len, graph.values()))


def proper(colors, graph):
    for u, v in nx.Graph(graph).edges:
        if colors[u] == colors[v]:
            return f"{u} and {v} have the same color."
    return True


def test_a_wrong_function_gets_the_smallest_graph():
    exercise("bipartite", reference=lambda graph: nx.is_bipartite(nx.Graph(graph)))
    assert "1,252 cases" in check("Bipartite", lambda g: nx.is_bipartite(nx.Graph(g))).message
    verdict = check("bipartite", lambda graph: not any(nx.triangles(nx.Graph(graph)).values()))
    assert not verdict and nx.is_isomorphic(verdict.graph.to_networkx(), nx.cycle_graph(5))


@pytest.mark.parametrize("reference", [None, lambda graph: {v: v for v in graph}])
def test_a_judge_accepts_every_right_answer(reference):
    exercise("any-coloring", reference, judge=proper, graphs=FEW)
    assert check("any-coloring", lambda graph: nx.greedy_color(nx.Graph(graph)))
    wrong = check("any-coloring", lambda graph: dict.fromkeys(graph, 0))
    assert wrong.message.endswith("but x and y have the same color.")
    assert "wrong form (KeyError" in check("any-coloring", lambda graph: {}).message


def test_further_arguments_are_filled_by_name():
    exercise("sees", lambda g, colors, vertex, k: {colors[u] for u in g[vertex]} & {k}, graphs=FEW)
    assert check("sees", lambda g, colors, v, k: [k] * (k in map(colors.get, g[v])))
    assert "k = " in check("sees", lambda g, colors, v, k: []).message
    edges = {"edge": lambda graph: nx.Graph(graph).edges, "more": iter([0, 5])}
    exercise("ends", lambda graph, edge, more=0: len(edge) + more, arguments=edges, graphs=FEW)
    assert "26 cases" in check("ends", lambda graph, edge, more: 2 + more).message


def test_a_function_need_not_take_a_graph():
    exercise("cycle", lambda n: 2 + n % 2, arguments={"n": range(3, 20)})
    assert "n = 4\n" in check("cycle", lambda n: 3).message


def test_only_the_graphs_that_it_applies_to_are_tried():
    exercise("tree", lambda graph: len(graph) - 1, where=lambda g: nx.is_tree(nx.Graph(g)))
    assert "25 cases" in check("tree", lambda graph: nx.Graph(graph).size()).message


def test_a_value_is_compared_and_not_given_away():
    exercise("value", reference=(0, 0.3))
    assert check("value", np.array([0, 0.1 + 0.2])) and not check("value", ...).attempted
    assert check("value", [0, 1]).message == "Your answer is [0, 1], but that is not right."
    exercise("value", reference=False)
    assert check("value", False) and not check("value", True) and not check("value", None)
    exercise("value", judge=lambda graph: max_degree(nx.to_dict_of_lists(graph)) == 3)
    assert check("value", nx.petersen_graph()) and not check("value", 3)


def test_defining_again_replaces_and_a_failure_keeps_the_old():
    exercise("my degree", len)
    exercise("My_Degree", max_degree)
    with pytest.raises(ValueError):
        exercise("my-degree", lambda graph: graph[5])
    assert check("my-degree", max_degree) and not check("my degree", len)


def test_functions_that_change_their_input_spoil_nothing():
    exercise("pop", lambda graph: graph.popitem()[0], judge=lambda v, g: bool(g.pop(v) or True))
    assert check("pop", lambda graph: graph.popitem()[0])


@pytest.mark.parametrize(
    "options, words",
    [
        ({"name": "Is_Proper", "reference": len}, "give yours another name"),
        ({}, "needs a reference or a judge"),
        ({"reference": lambda graph: 1 / max_degree(graph)}, r"reference fails on\s+graph = \{0"),
        ({"reference": lambda graph: None}, "reference returns nothing"),
        ({"reference": nx.is_tree}, r"nx.Graph\(graph\) converts"),
        ({"reference": lambda g: dict.fromkeys(g, 0), "judge": proper}, "judge refuses"),
        ({"reference": len, "judge": lambda result, graph: None}, "must return True, False"),
        ({"reference": lambda graph, root: 0}, "values to try for root"),
        ({"reference": lambda graph, k: 0, "arguments": {"k": 3}}, "must be a list"),
        ({"reference": lambda graph, k: 0, "arguments": {"K": [3]}}, "no parameter 'K'"),
        ({"reference": lambda graph, k: 0, "arguments": {"k": range(10**9)}}, "too many"),
        ({"reference": len, "where": lambda graph: False}, "no case"),
        ({"reference": len, "graphs": nx.path_graph(3)}, "a list of graphs"),
        ({"reference": 3, "graphs": FEW}, "for a function on graphs"),
        ({"reference": 3, "points": math.nan}, "points must be"),
    ],
)
def test_a_teacher_s_mistake_is_an_error_and_no_verdict(options, words):
    with pytest.raises((TypeError, ValueError, RuntimeError), match=words):
        exercise(**{"name": "mine"} | options)
    assert not OWN


def test_a_graph_and_a_set_of_pairs_are_compared_by_content():
    def complement(graph):
        return nx.complement(nx.Graph(graph))

    exercise("complement", reference=complement, graphs=[nx.path_graph(3)])
    assert check("complement", complement)
    assert check("complement", lambda graph: kc.Graph.from_edges([(2, 0)]))
    assert (
        "the answer is nx.Graph({0: [2], 1: [], 2: [0]})" in check("complement", nx.Graph).message
    )
    exercise("pairs", reference={(0, 1), (1, 2)})
    assert check("pairs", np.array([[1, 2], [0, 1]])) and not check("pairs", [[0, 1], [0, 1]])
