"""The checkers of notebook 21."""

from collections import deque

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import kcolorlab as kc
from kcolorlab.course import check

GRAPH = {"a": ["b"], "c": [], "d": [], "e": []}
COLORS = {"a": 0, "c": 0, "b": 1, "d": 1, "e": 1}
WEIGHTS = {"a": 4, "c": 4, "b": 3, "d": 3, "e": 3}


def by_class(measure, ties=1, kind=list):
    def order(graph, colors, weights):
        def key(v):
            members = [weights[u] for u in graph if colors[u] == colors[v]]
            return -measure(members), ties * colors[v]

        return kind(sorted(graph, key=key))

    return order


def problem(cost=lambda w, c: w @ (c + 1), keys=lambda w, c: -np.bincount(c, w)):
    class Mine(kc.Problem):
        def __init__(self, graph, weights):
            super().__init__(graph)
            self.weights = np.array(weights)

        def cost(self, colors):
            return cost(self.weights, colors)

        def class_keys(self, colors):
            return keys(self.weights, colors)

    return Mine


MISTAKES = [
    ("heaviest-first", by_class(sum), "and follows class"),
    ("heaviest-first", by_class(len), "and follows class"),
    ("heaviest-first", by_class(lambda weights: -max(weights)), "and follows class"),
    ("heaviest-first", by_class(max, ties=0), "are not together"),
    ("heaviest-first", lambda g, c, w: sorted(g, key=w.get, reverse=True), "are not together"),
    ("total-weight-trap", (GRAPH, COLORS, WEIGHTS | {"a": 9}), "from 12 to 12"),
    ("total-weight-trap", (GRAPH, COLORS, WEIGHTS | {"e": 2}), "A tie"),
    ("total-weight-trap", (GRAPH, COLORS | {"b": 0}, WEIGHTS), "a and b have one color"),
    ("total-weight-trap", (GRAPH, COLORS, WEIGHTS | {"a": -1}), "at least 0, not -1"),
    ("total-weight-trap", (GRAPH, {"a": 0}, WEIGHTS), "a color for each vertex"),
    ("weighted-sum", problem(cost=lambda w, c: w @ c), "the cost is"),
    ("weighted-sum", problem(cost=lambda w, c: (c + 1).sum()), "the cost is"),
    ("weighted-sum", problem(keys=lambda w, c: np.bincount(c, w)), "the cost is lower with"),
    ("weighted-sum", problem(keys=lambda w, c: -np.bincount(c)), "the cost is lower with"),
    ("weighted-sum", problem(keys=lambda w, c: -w), "a number for each class"),
    ("weighted-sum", problem()([(0, 1)], [1, 1]), "kc.Problem itself"),
]
RIGHT = [
    *(("heaviest-first", by_class(max, -1, kind)) for kind in (tuple, deque, iter, np.array)),
    ("heaviest-first", by_class(max, kind=pd.Index)),
    ("total-weight-trap", (GRAPH, COLORS, WEIGHTS)),
    ("total-weight-trap", [nx.Graph(GRAPH), pd.Series(COLORS), pd.Series(WEIGHTS) / 2]),
    ("total-weight-trap", (GRAPH, kc.Coloring(kc.solve(GRAPH).graph, COLORS), WEIGHTS)),
    ("weighted-sum", problem()),
    ("weighted-sum", problem(keys=lambda w, c: list(1 / np.bincount(c, w)))),
    ("weighted-sum", problem(keys=lambda w, c: -pd.Series(w).groupby(c).sum())),
]


@pytest.mark.parametrize("name, answer, words", MISTAKES)
def test_a_mistake_is_explained(name, answer, words):
    verdict = check(name, answer)
    assert not verdict and verdict.attempted and words in verdict.message, verdict


@pytest.mark.parametrize("name, answer", RIGHT)
def test_a_right_answer_passes(name, answer):
    assert (verdict := check(name, answer)), verdict
