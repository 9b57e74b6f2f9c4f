"""Notebooks 4 and 5: DSATUR, backtracking and independent sets."""

from collections.abc import Hashable, Iterator
from typing import Any

import networkx

from kcolorlab import textbook
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, equal_to, try_on, vertex_list_fault
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Colors, Neighbors

_LESSONS_TRAP = networkx.Graph({"A": "BCD", "B": "DFH", "C": "EGH", "E": "FG", "F": "GH"})


def saturation(answer: Any) -> str:
    def expected(graph: Neighbors, colors: Colors) -> dict[Hashable, int]:
        uncolored = [v for v in graph if v not in colors]
        return {v: len({colors[u] for u in graph[v] if u in colors}) for v in uncolored}

    cases = (
        {"graph": graph, "colors": {v: colors[v] for v in list(graph)[:count]}}
        for graph, colors in trials.colored_graphs()
        for count in sorted({len(graph) // 2, len(graph) - 1})
    )
    return try_on(answer, cases, equal_to(expected))


def fool_dsatur(answer: Any) -> str:
    graph = trials.their_graph(answer, 20)
    used, needed = textbook.last(textbook.dsatur(graph)).k, trials.chromatic_number(graph)
    if used == needed:
        raise WrongAnswer(f"On your graph DSATUR is optimal: kc.textbook.dsatur uses k = {used}.")
    trials.refuse_copy(graph, _LESSONS_TRAP)
    return f"DSATUR uses {used} colors on your {len(graph)} vertices, where {needed} would do."


def is_colorable(answer: Any) -> str:
    def cases() -> Iterator[Case]:
        yield from (
            {"graph": graph, "k": k} for graph in trials.small_graphs() for k in (1, 2, 3, 4)
        )
        yield from ({"graph": graph, "k": 3} for graph, _ in trials.traps())

    return try_on(answer, cases(), equal_to(lambda graph, k: trials.chromatic_number(graph) <= k))


def min_degree_set(answer: Any) -> str:
    def fault(chosen: Any, graph: Neighbors) -> str:
        if isinstance(chosen, set | frozenset):
            return "it should be a list, in the order of your choices"
        if problem := vertex_list_fault(chosen, graph):
            return problem
        candidates = list(graph)
        for vertex in chosen:
            if vertex not in candidates:
                return f"{vertex} is a neighbor of an earlier choice"
            degree = {v: sum(u in candidates for u in graph[v]) for v in candidates}
            if degree[vertex] > degree[lowest := min(candidates, key=lambda v: degree[v])]:
                return f"when you took {vertex}, {lowest} had fewer neighbors among {candidates}"
            candidates = [v for v in candidates if v != vertex and v not in graph[vertex]]
        return f"{candidates[0]} could still join" if candidates else ""

    return try_on(answer, trials.each_graph(), fault)


def peel(answer: Any) -> str:
    def find_set(graph: Neighbors) -> list[Hashable]:
        if strangers := [u for v in graph for u in graph[v] if u not in graph]:
            raise ValueError(f"find_set got a graph where {strangers[0]} is only a neighbor")
        colors = textbook.last(textbook.greedy(graph, sorted(graph, key=str, reverse=True))).colors
        return [v for v in graph if colors[v] == 0]

    def expected(graph: Neighbors, find_set: Any) -> Colors:
        # Peeling greedy's first class again and again is greedy itself.
        return textbook.last(textbook.greedy(graph, list(graph)[::-1])).colors

    cases = ({"graph": graph, "find_set": find_set} for graph in trials.small_graphs())
    return try_on(answer, cases, equal_to(expected))


def largest_set_trap(answer: Any) -> str:
    graph = trials.their_graph(answer, 16)
    whole, needed = networkx.Graph(graph), trials.chromatic_number(graph)
    sets = list(networkx.find_cliques(networkx.complement(whole)))
    size = max(map(len, sets))
    for members in sets:
        rest = whole.subgraph(set(graph) - set(members))
        if len(members) == size and trials.chromatic_number(rest) < needed:
            largest = [v for v in graph if v in members]
            raise WrongAnswer(f"{largest} is a largest set, and a class of a best coloring too.")
    return f"{needed} colors are enough, but not if one class has the largest size, {size}."
