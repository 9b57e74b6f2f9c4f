"""The runs that the teaching tools and the stepper accept."""

import itertools
import numbers
from collections.abc import Container, Hashable, Iterable
from typing import Any, NamedTuple

from kcolorlab import Graph, textbook
from kcolorlab.core import one_of, whole
from kcolorlab.kit import UNCOLORED
from kcolorlab.textbook import Step

__all__ = ["checked_step", "edge_looks", "started", "steps_of"]

ALGORITHMS = sorted(name for name, each in vars(textbook).items() if hasattr(each, "__wrapped__"))


class EdgeLooks(NamedTuple):
    """What a step shows on the edges, which are numbered as in `graph.edges`."""

    colors: list[int]  # One for each edge, or none at all if the step colors no edge.
    marked: list[int]
    removed: list[int]


def started(graph: Graph, algorithm: Any, /, **options: Any) -> Iterable[Any]:
    """Return the run of a textbook function, given by itself, by name or by its steps."""
    if isinstance(algorithm, str):
        algorithm = getattr(textbook, one_of("kc.textbook", "algorithm", algorithm, ALGORITHMS))
    is_function = callable(algorithm) and not isinstance(algorithm, type)
    steps = algorithm(graph.to_dict(), **options) if is_function else algorithm
    if not isinstance(steps, Iterable):
        found = f"; this one returned {steps!r}" if is_function else f", not {steps!r}"
        raise TypeError(f"expected a textbook algorithm such as kc.textbook.dsatur{found}")
    if options and not is_function:
        raise TypeError(f"{next(iter(options))}= is for a function, and these are its steps")
    return steps


def checked_step(step: Any, labels: Container[Hashable]) -> Step:
    """Return what an algorithm yielded, if it is a `Step` on a graph with these labels."""
    if not (isinstance(step, Step) and all(hasattr(s, "keys") for s in (step.state, step.after))):
        raise TypeError(f"the algorithm must yield a kc.textbook.Step, not {step!r}")
    for label in step.colors:
        if label not in labels:
            raise ValueError(f"a step colors {label!r}, which is not a vertex of the graph")
    for label, color in [*step.colors.items(), *step.edge_colors.items()]:
        if not isinstance(color, numbers.Integral) or color < 0:
            raise ValueError(f"colors are whole numbers from 0, but {label!r} has {color!r}")
    return step


def edge_looks(graph: Graph, step: Step) -> EdgeLooks:
    """Return the `colors` of a step's edges, and those `marked` and `removed`, by edge number."""
    if not (step.edge_colors or step.marked or step.removed):
        return EdgeLooks([], [], [])
    labels, number = graph.labels, {}
    for edge, (u, v) in enumerate(graph.edges.tolist()):
        number[labels[u], labels[v]] = number[labels[v], labels[u]] = edge
    for pair in [*step.edge_colors, *step.marked, *step.removed]:
        if not isinstance(pair, tuple) or pair not in number:
            raise ValueError(f"a step names the edge {pair!r}, which is no tuple of two neighbors")
    colors = [UNCOLORED] * graph.m if step.edge_colors else []
    for pair, color in step.edge_colors.items():
        colors[number[pair]] = int(color)
    marked, removed = ([number[pair] for pair in pairs] for pairs in (step.marked, step.removed))
    return EdgeLooks(colors, marked, removed)


def steps_of(graph: Graph, algorithm: Any, limit: int) -> list[Step]:
    """Return all the steps of a run, and refuse more than `limit`."""
    limit, labels = whole("limit", limit, 1), set(graph.labels)
    taken = itertools.islice(started(graph, algorithm), limit + 1)
    steps = [checked_step(step, labels) for step in taken]
    if not steps:
        raise ValueError("there are no steps: the graph is empty, or the generator is used up")
    if len(steps) > limit:
        raise ValueError(f"the run has more than {limit:,} steps; raise limit=, or take a slice")
    return steps
