"""Marking a run that was worked by hand."""

import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any

from kcolorlab.core import as_graph, one_of
from kcolorlab.course.feedback import Feedback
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
    for number, (vertex, color) in enumerate(pairs, 1):
        if vertex not in neighbors:
            fault = f"{vertex!r} is not a vertex of the graph"
        elif vertex in colors:
            fault = f"{vertex} has a color already"
        else:
            if name == "rlf":
                fault, due = _rlf_choice(neighbors, colors, vertex)
            else:
                fault = (
                    _dsatur_choice(neighbors, colors, vertex, ties)
                    if name == "dsatur"
                    else _greedy_choice(order[len(colors)], vertex)
                )
                due = min(set(range(len(neighbors))) - _seen(neighbors, colors, vertex))
            fault = fault or _color_choice(neighbors, colors, vertex, color, due, palette)
        if fault:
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
    expected = 'a trace is a list of (vertex, color) pairs, such as [("A", 0), ("C", 1)]'
    if isinstance(trace, str) or not isinstance(trace, Iterable):
        raise TypeError(f"{expected}, not {trace!r}")
    pairs = list(trace.items() if isinstance(trace, Mapping) else trace)
    for pair in pairs:
        is_pair = isinstance(pair, tuple | list) and len(pair) == 2
        if not is_pair or not all(isinstance(part, Hashable) for part in pair):
            raise TypeError(f"{expected}; {pair!r} is no such pair")
    return [(vertex, color) for vertex, color in pairs]


def _palette(written: list[Hashable], n: int) -> Sequence[Hashable]:
    """Return the student's name for each color, lowest first."""
    if written and isinstance(written[0], numbers.Real):
        return range(1, n + 1) if written[0] == 1 else range(n)
    return list(dict.fromkeys(written))


def _seen(graph: Neighbors, colors: Colors, vertex: Hashable) -> set[int]:
    return {colors[other] for other in graph[vertex] if other in colors}


def _outranked(vertex: Hashable, measure: str, values: Mapping[Hashable, int]) -> str:
    rival = max(values, key=lambda v: values[v])
    if values[rival] == values[vertex]:
        return ""
    return f"the {measure} of {vertex} is {values[vertex]}, but that of {rival} is {values[rival]}"


def _greedy_choice(due: Hashable, vertex: Hashable) -> str:
    return "" if vertex == due else f"{due} comes next in the order, not {vertex}"


def _dsatur_choice(graph: Neighbors, colors: Colors, vertex: Hashable, ties: str) -> str:
    saturation = {v: len(_seen(graph, colors, v)) for v in graph if v not in colors}
    if (fault := _outranked(vertex, "saturation", saturation)) or ties == "any":
        return fault
    tied = [v for v in saturation if saturation[v] == saturation[vertex]]
    if ties == "degree":
        return _outranked(vertex, "degree", {v: len(graph[v]) for v in tied})
    uncolored = {v: sum(other not in colors for other in graph[v]) for v in tied}
    return _outranked(vertex, "number of uncolored neighbors", uncolored)


def _rlf_choice(graph: Neighbors, colors: Colors, vertex: Hashable) -> tuple[str, int]:
    """Return what is wrong with the choice of vertex, and the class that is being built."""
    current = max(colors.values(), default=-1)
    uncolored = [v for v in graph if v not in colors]
    candidates = [v for v in uncolored if colors and current not in _seen(graph, colors, v)]
    if not candidates:
        degree = {v: sum(other not in colors for other in graph[v]) for v in uncolored}
        return _outranked(vertex, "number of uncolored neighbors", degree), current + 1
    if vertex not in candidates:
        return f"{vertex} cannot join the open class, but {candidates[0]} still can", current
    excluded = set(uncolored) - set(candidates)
    score = {v: len(excluded.intersection(graph[v])) for v in candidates}
    return _outranked(vertex, "number of excluded neighbors", score), current


def _color_choice(
    graph: Neighbors,
    colors: Colors,
    vertex: Hashable,
    written: Hashable,
    due: int,
    palette: Sequence[Hashable],
) -> str:
    if due < len(palette) and written == palette[due]:
        return ""
    for other in graph[vertex]:
        if other in colors and palette[colors[other]] == written:
            return f"{vertex} cannot take color {written}, which its neighbor {other} has"
    return f"{vertex} should take color {palette[due]!r}, not {written!r}"
