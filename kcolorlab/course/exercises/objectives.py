"""Notebook 21: weighted coloring, and a problem of one's own."""

import itertools
import numbers
import random
from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from kcolorlab import Problem, textbook
from kcolorlab.course.exercises import trials
from kcolorlab.course.exercises.trials import Case, try_on
from kcolorlab.course.feedback import NoAnswer, WrongAnswer
from kcolorlab.textbook.step import Colors, Neighbors

Weights = dict[Hashable, float]


def heaviest_first(answer: Any) -> str:
    def fault(order: Any, graph: Neighbors, colors: Colors, weights: Weights) -> str:
        if problem := trials.class_order_fault(order, graph, colors):
            return problem
        runs = dict.fromkeys(colors[v] for v in order)
        cost = _by_class(max, colors, weights)
        late = [(b, cost[b], a, cost[a]) for a, b in itertools.pairwise(runs) if cost[a] < cost[b]]
        return "class {} costs {}, and follows class {}, of {}".format(*late[0]) if late else ""

    return try_on(answer, _weighted_cases(), fault)


def total_weight_trap(answer: Any) -> str:
    if not (isinstance(answer, tuple | list) and len(answer) == 3):
        raise WrongAnswer("The answer should have three parts: (graph, colors, weights).")
    graph = trials.their_graph(answer[0], 25)
    colors = _by_vertex("colors", answer[1], graph, numbers.Integral)
    weights = _by_vertex("weights", answer[2], graph, numbers.Real)
    if trials.conflicts(graph, colors):
        raise WrongAnswer("Your coloring gives two neighbors one color.", graph, colors)
    total = _by_class(sum, colors, weights)
    if len(set(total.values())) < len(total):
        raise WrongAnswer(f"The classes' totals are {total}. A tie leaves the order open.")
    found = textbook.last(textbook.greedy(graph, sorted(graph, key=lambda v: -total[colors[v]])))
    before, after = (sum(_by_class(max, c, weights).values()) for c in (colors, found.colors))
    verdict = f"The pass takes the cost from {before:g} to {after:g}."
    if after <= before:
        raise WrongAnswer(f"{verdict} It should rise.", graph, found.colors)
    return verdict


def weighted_sum(answer: Any) -> str:
    if not (isinstance(answer, type) and issubclass(answer, Problem)):
        raise WrongAnswer(f"Pass your subclass of kc.Problem itself, not {trials.brief(answer)}.")
    kind: Any = answer
    if trials.is_blank(kind.cost):
        raise NoAnswer("Replace the ... in `cost` and `class_keys` with your code.")

    def both(graph: Neighbors, colors: Colors, weights: Weights) -> dict[str, Any]:
        problem, array = kind(graph, list(weights.values())), np.array(list(colors.values()))
        calls = {"cost": problem.cost, "class_keys": problem.class_keys}
        return {name: trials.settled(call(array)) for name, call in calls.items()}

    def fault(result: Any, graph: Neighbors, colors: Colors, weights: Weights) -> str:
        keys, total = result["class_keys"], _by_class(sum, colors, weights)
        if not trials.same(result["cost"], cost := sum((c + 1) * total[c] for c in total)):
            return f"the cost is {cost}"
        if np.shape(keys) != (len(total),):
            return f"class_keys should be an array with a number for each of {len(total)} classes"
        for a, b in itertools.permutations(total, 2):
            if total[a] > total[b] and keys[a] >= keys[b]:
                return f"the cost is lower with class {a} before class {b}"
        return ""

    return try_on(both, _weighted_cases(), fault).replace("function", "problem")


def _weighted_cases() -> Iterator[Case]:
    rng = random.Random(0)
    for graph, colors in trials.colored_graphs():
        yield {"graph": graph, "colors": colors, "weights": {v: rng.randint(1, 9) for v in graph}}


def _by_class(combine: Any, colors: Colors, weights: Weights) -> dict[int, float]:
    return {c: combine(weights[v] for v in colors if colors[v] == c) for c in colors.values()}


def _by_vertex(name: str, given: Any, graph: Neighbors, kind: type) -> dict[Hashable, Any]:
    values = {v: trials.settled(x) for v, x in given.items()} if hasattr(given, "items") else {}
    if not all(isinstance(values.get(v), kind) and values[v] >= 0 for v in graph):
        number = "whole number" if kind is numbers.Integral else "number"
        raise WrongAnswer(f"{name} should be a dict that gives each vertex a {number} from 0 up.")
    return {v: values[v] for v in graph}
