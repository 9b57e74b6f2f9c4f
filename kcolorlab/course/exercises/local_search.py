"""Notebooks 6 and 7: conflicts, the impasse and the lottery."""

import itertools
import random
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, conflicts, equal_to, try_on
from kcolorlab.course.feedback import WrongAnswer
from kcolorlab.textbook.step import Colors, Neighbors

Move = tuple[Hashable, int]


def conflict_table(answer: Any) -> str:
    def expected(graph: Neighbors, colors: Colors, k: int) -> dict[Hashable, list[int]]:
        return {v: [sum(colors[u] == c for u in graph[v]) for c in range(k)] for v in graph}

    cases = ({"graph": g, "colors": colors, "k": k} for g, colors, k in trials.assignments())
    return try_on(answer, cases, equal_to(expected))


def best_move(answer: Any) -> str:
    def fault(move: Any, graph: Neighbors, colors: Colors, k: int, tabu: list[Move]) -> str:
        after = _moves(graph, colors, k)
        if not isinstance(move, tuple | list) or tuple(move) not in list(after):
            return "it should be a pair: a vertex in conflict, and another color for it"
        if (move := tuple(move)) in tabu:
            return "that move is tabu"
        best = min((m for m in after if m not in tabu), key=lambda m: after[m])
        if after[move] > after[best]:
            return f"the conflicts are then {after[move]}, and after {best} only {after[best]}"
        return ""

    cases = (
        {"graph": graph, "colors": colors, "k": k, "tabu": list(moves)[::3]}
        for graph, colors, k in trials.assignments()
        if (moves := _moves(graph, colors, k))
    )
    return try_on(answer, cases, fault)


def local_minimum(answer: Any) -> str:
    given, colors = trials.their_pair(answer, "(graph, colors)")
    graph = trials.their_graph(given, 25)
    if not isinstance(colors, Mapping) or any(colors.get(v) not in (0, 1) for v in graph):
        raise WrongAnswer("colors should be a dict that gives each vertex color 0 or 1.")
    if trials.chromatic_number(graph) > 2:
        raise WrongAnswer("Your graph has no proper 2-coloring, so there is nothing to miss.")
    if not (now := conflicts(graph, colors := dict(colors))):
        raise WrongAnswer("Your coloring is proper. It should have a conflict.")
    for (vertex, color), after in _moves(graph, colors, 2).items():
        if after <= now:
            raise WrongAnswer(
                f"Moving {vertex} to color {color} takes the conflicts from {now} to {after}."
            )
    return "Each move of a vertex in conflict makes things worse, and yet a coloring exists."


def impasse_move(answer: Any) -> str:
    def expected(graph: Neighbors, colors: Colors, vertex: Hashable, color: int) -> Colors:
        kept = {v: c for v, c in colors.items() if c != color or v not in graph[vertex]}
        return kept | {vertex: color}

    rng = random.Random(0)

    def cases() -> Iterator[Case]:
        for graph, colors in trials.colored_graphs():
            # A third of the vertices are in the impasse, so some are the moved one's neighbors.
            impasse = rng.sample(list(graph), 1 + (len(graph) - 1) // 3)
            rest = {v: colors[v] for v in graph if v not in impasse}
            for color in range(3):
                yield {"graph": graph, "colors": rest, "vertex": impasse[0], "color": color}

    return try_on(answer, cases(), equal_to(expected))


def lottery(answer: Any) -> str:
    def expected(tickets: dict[str, int], number: int) -> str:
        return [name for name, count in tickets.items() for _ in range(count)][number]

    cases = (
        {"tickets": dict(zip("dbca", counts, strict=False)), "number": number}
        for holders in range(1, 5)
        for counts in itertools.product(range(4), repeat=holders)
        for number in range(sum(counts))
    )
    return try_on(answer, cases, equal_to(expected))


def _moves(graph: Neighbors, colors: Colors, k: int) -> dict[Move, int]:
    """Return the conflicts that are left after each move of a vertex in conflict."""
    return {
        (v, color): conflicts(graph, colors | {v: color})
        for v in graph
        if any(colors[u] == colors[v] for u in graph[v])
        for color in range(k)
        if color != colors[v]
    }
