"""Marking a run that was worked by hand."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from kcolorlab.core import as_graph, one_of
from kcolorlab.course.feedback import Feedback, WrongAnswer, require
from kcolorlab.textbook.step import Colors, Neighbors

TRACEABLE = ("greedy", "dsatur", "rlf")


def check_trace(
    graph: Any,
    algorithm: str | Callable[..., Any],
    trace: Iterable[tuple[Hashable, Hashable]] | Mapping[Hashable, Hashable],
    *,
    order: Iterable[Hashable] | None = None,
    ties: str = "any",
) -> Feedback:
    """Check a run worked by hand, and name its first wrong step.

    Args:
        graph: a `Graph`, a networkx graph or a dict of neighbors.
        algorithm: "greedy", "dsatur" or "rlf", or that function of `kc.textbook`.
        trace: (vertex, color) pairs in the order of coloring, or a dict in that order.
            Colors count from 0 or from 1, or are names, which rank by their first use.
        order: for greedy, the order that was set. By default it is the graph's own.
        ties: for DSATUR, what must decide between equal saturations: nothing ("any"), the
            "degree", or the "uncolored" neighbors. Any tie that remains may go either way.

    >>> path = {"a": ["b"], "b": ["c"], "c": ["d"]}
    >>> check_trace(path, "dsatur", [("c", 1), ("b", 2), ("d", 2), ("a", 1)]).correct
    True
    >>> check_trace(path, "dsatur", [("a", 1), ("d", 1)])
    Not yet. Step 2 is wrong: the saturation of d is 0, but that of b is 1.
    """
    neighbors = as_graph(graph).to_dict()
    name = traceable(algorithm)
    ties = one_of("ties", "option", ties, ("any", "degree", "uncolored"))
    if order is not None and name != "greedy":
        raise ValueError(f"order= is for greedy; {name} chooses its own order")
    if ties != "any" and name != "dsatur":
        raise ValueError(f"ties= is for dsatur, not {name}")
    order = list(neighbors if order is None else order)
    if len(order) != len(neighbors) or set(order) != set(neighbors):
        raise ValueError("order must list each vertex of the graph once")
    pairs = _pairs(trace)
    palette = _palette([color for _, color in pairs], len(neighbors))
    colors: Colors = {}
    for number, (vertex, written) in enumerate(pairs, 1):
        try:
            require(vertex in neighbors, f"{vertex!r} is not a vertex of the graph")
            require(vertex not in colors, f"{vertex} has a color already")
            due = min(set(range(len(neighbors))) - _seen(neighbors, colors, vertex))
            if name == "greedy":
                following = order[len(colors)]
                require(vertex == following, f"{following} comes next in the order, not {vertex}")
            elif name == "dsatur":
                _check_dsatur(neighbors, colors, vertex, ties)
            else:
                _check_rlf(neighbors, colors, vertex)
            for other in (other for other in neighbors[vertex] if other in colors):
                clash = f"{vertex} cannot take color {written}, which its neighbor {other} has"
                require(palette[colors[other]] != written, clash)
            wrong = f"{vertex} should take color {palette[due]!r}, not {written!r}"
            require(written == palette[due], wrong)
        except WrongAnswer as fault:
            return Feedback(False, f"Step {number} is wrong: {fault}.", step=number)
        colors[vertex] = due
    if left := [str(vertex) for vertex in neighbors if vertex not in colors]:
        message = f"Step {len(colors) + 1} is missing. Still uncolored: {', '.join(left)}."
        return Feedback(False, message, step=len(colors) + 1)
    return Feedback(True, f"Every step follows the rule. Colors used: {len(set(colors.values()))}.")


def traceable(algorithm: Any) -> str:
    """Return the name of an algorithm that can be worked by hand."""
    name = getattr(algorithm, "name", getattr(algorithm, "__name__", algorithm))
    return one_of("the trace checker", "algorithm", name, TRACEABLE)


def _pairs(trace: Any) -> list[tuple[Hashable, Hashable]]:
    """Return the vertex and the color of each step. A color such as "2" is a number."""
    pairs = list(trace.items() if isinstance(trace, Mapping) else trace)
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not is_pair or not all(isinstance(part, Hashable) for part in pair):
            raise TypeError(f"a trace has pairs such as ('A', 0), and {pair!r} is no such pair")
    return [(v, int(str(c)) if str(c).strip().isdecimal() else c) for v, c in pairs]


def _palette(written: list[Hashable], n: int) -> Sequence[Hashable]:
    """Return the student's name for each color, lowest first."""
    if written and isinstance(written[0], numbers.Real):
        return range(1, n + 1) if written[0] == 1 else range(n)
    return [*dict.fromkeys(written), "a new one"]


def _seen(graph: Neighbors, colors: Colors, vertex: Hashable) -> set[int]:
    return {colors[other] for other in graph[vertex] if other in colors}


def _leaders(vertex: Hashable, measure: str, values: Mapping[Hashable, int]) -> list[Hashable]:
    """Return the vertices of the highest value, of which the student's must be one."""
    rival = max(values, key=lambda v: values[v])
    why = f"the {measure} of {vertex} is {values[vertex]}, but that of {rival} is {values[rival]}"
    require(values[vertex] == values[rival], why)
    return [v for v in values if values[v] == values[rival]]


def _check_dsatur(graph: Neighbors, colors: Colors, vertex: Hashable, ties: str) -> None:
    saturation = {v: len(_seen(graph, colors, v)) for v in graph if v not in colors}
    tied = _leaders(vertex, "saturation", saturation)
    if ties == "degree":
        _leaders(vertex, "degree", {v: len(graph[v]) for v in tied})
    elif ties == "uncolored":
        _leaders(vertex, "number of uncolored neighbors", _neighbors_in(graph, tied, saturation))


def _check_rlf(graph: Neighbors, colors: Colors, vertex: Hashable) -> None:
    """The earlier classes are maximal, so the vertex's class is its lowest free color."""
    left = [v for v in graph if v not in colors]
    fitting = [v for v in left if colors and max(colors.values()) not in _seen(graph, colors, v)]
    if not fitting:
        _leaders(vertex, "number of uncolored neighbors", _neighbors_in(graph, left, left))
        return
    require(vertex in fitting, f"{vertex} cannot join the open class, but {fitting[0]} still can")
    excluded = set(left) - set(fitting)
    _leaders(vertex, "number of excluded neighbors", _neighbors_in(graph, fitting, excluded))


def _neighbors_in(graph: Neighbors, vertices: list[Hashable], among: Any) -> dict[Hashable, int]:
    return {v: sum(other in among for other in graph[v]) for v in vertices}
