"""Notebook 18: deletion, contraction and the polynomial."""

from collections.abc import Hashable
from typing import Any

import networkx

from kcolorlab import chromatic_polynomial
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import equal_to, try_on
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Neighbors


def contract_an_edge(answer: Any) -> str:
    def expected(graph: Neighbors, u: Hashable, v: Hashable) -> dict[Hashable, set[Hashable]]:
        merged = networkx.contracted_nodes(networkx.Graph(graph), u, v, self_loops=False)
        return {w: set(merged[w]) for w in merged}

    graphs = [graph for graph in trials.small_graphs() if len(graph) <= 5]
    cases = ({"graph": graph, "u": u, "v": v} for graph in graphs for u in graph for v in graph[u])
    praise = try_on(answer, cases, equal_to(expected))
    given = trials.fresh(graphs[-1])
    answer(given, 0, 1)
    if given != graphs[-1]:
        raise WrongAnswer("Your function changes the graph that it is given. Build a new dict.")
    return praise


def count_colorings(answer: Any) -> str:
    graphs = [graph for graph in trials.small_graphs() if len(graph) <= 6]
    cases = ({"graph": graph, "k": k} for k in (3, 50) for graph in graphs)
    return try_on(answer, cases, equal_to(lambda graph, k: chromatic_polynomial(graph)(k)))


def wheel_formula(answer: Any) -> str:
    wheels = {n: chromatic_polynomial(networkx.wheel_graph(n + 1)) for n in range(3, 13)}
    cases = ({"n": n, "k": k} for n in wheels for k in range(1, 9))
    return try_on(answer, cases, equal_to(lambda n, k: wheels[n](k)))


def same_polynomial(answer: Any) -> str:
    pair = trials.their_pair(answer, "(one graph, another graph)")
    first, second = (networkx.Graph(trials.their_graph(graph, 12)) for graph in pair)
    for graph in (first, second):
        if not networkx.is_connected(graph):
            raise WrongAnswer("This graph is not connected.", graph)
        for vertex in networkx.articulation_points(graph):
            raise WrongAnswer(f"This graph falls apart without its vertex {vertex!r}.", graph)
    if networkx.is_isomorphic(first, second):
        raise WrongAnswer("These are one graph under two namings of its vertices.")
    one, other = chromatic_polynomial(first), chromatic_polynomial(second)
    if one != other:
        raise WrongAnswer(f"The polynomials differ:\n    {one}\n    {other}")
    return f"The graphs differ, and both have the polynomial {one}."
