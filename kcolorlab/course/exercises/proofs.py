"""Notebook 13: flat graphs, and proofs of bounds."""

import math
import numbers
import random
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import networkx

from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, equal_to, try_on
from kcolorlab.course.feedback import NoAnswer, WrongAnswer
from kcolorlab.textbook.step import Neighbors


def cap_of_a_set(answer: Any) -> str:
    def expected(graph: Neighbors, members: list[Hashable]) -> int:
        return max(len(set(graph[vertex]) & set(members)) for vertex in graph)

    rng = random.Random(0)

    def cases() -> Iterator[Case]:
        for graph, colors in trials.colored_graphs():
            for color in set(colors.values()):
                yield {"graph": graph, "members": [v for v in graph if colors[v] == color]}
            yield {"graph": graph, "members": rng.sample(list(graph), rng.randint(1, len(graph)))}

    return try_on(answer, cases(), equal_to(expected))


def bound_by_weights(answer: Any) -> str:
    def expected(graph: Neighbors, weights: dict[Hashable, int]) -> int:
        return math.ceil(sum(weights.values()) / _heaviest(graph, weights)[0])

    rng = random.Random(0)
    cases = (
        {"graph": graph, "weights": {v: rng.randint(1, most) for v in graph}}
        for graph in trials.small_graphs()[:208]  # Those of up to six vertices.
        for most in (1, 4)
    )
    return try_on(answer, cases, equal_to(expected))


def weigh_the_wheel(answer: Any) -> str:
    graph = {v: list(near) for v, near in networkx.wheel_graph(8).adjacency()}
    if not isinstance(answer, Mapping) or set(answer) != set(graph):
        raise WrongAnswer("The answer should be a dict with a weight for each vertex from 0 to 7.")
    weights = answer.values()
    if not all(isinstance(w, numbers.Integral) and int(w) >= 0 for w in weights) or not any(
        weights
    ):
        raise WrongAnswer("The weights should be whole numbers, none negative and not all 0.")
    total, (most, members) = sum(weights), _heaviest(graph, answer)
    verdict = f"The total is {total}, and the heaviest independent set, {members}, weighs {most}."
    if total <= 3 * most:
        kind = NoAnswer if set(weights) == {1} else WrongAnswer  # The notebook starts from these.
        raise kind(f"{verdict} Three such classes could hold the total.")
    return f"{verdict} Three classes hold at most {3 * most}, so four colors are needed."


def _heaviest(graph: Neighbors, weights: Mapping[Any, int]) -> tuple[int, list[Any]]:
    sets = networkx.find_cliques(networkx.complement(networkx.Graph(graph)))
    return max((sum(weights[v] for v in members), sorted(members)) for members in sets)
