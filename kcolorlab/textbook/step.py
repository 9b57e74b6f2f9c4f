"""What the textbook algorithms take, and what they yield.

Attributes:
    Neighbors: the type of a dict with each vertex's neighbors, and each edge under both its ends.
    Colors: the type of a dict with each vertex's color.
    Edge: the type of a pair of vertices.
"""

import functools
import inspect
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Concatenate, ParamSpec

import numpy as np

from kcolorlab import ByNumber
from kcolorlab.core import are_shuffled_numbers, as_graph, two_readings

__all__ = ["Colors", "Edge", "Neighbors", "as_drawn"]

Neighbors = Mapping[Hashable, Collection[Hashable]]
Colors = dict[Hashable, int]
Edge = tuple[Hashable, Hashable]
Options = ParamSpec("Options")


class UnsuitableGraphError(ValueError):
    """The algorithm does not apply to the graph.

    Attributes:
        witness: vertices that show why, such as those of an odd cycle, in the cycle's order.
    """

    def __init__(self, message: str, witness: Iterable[Hashable] = ()) -> None:
        self.witness = list(witness)
        names = ", ".join(map(str, self.witness))
        super().__init__(f"{message}: {names}" if names else message)


@dataclass(frozen=True)
class Step:
    """One step of an algorithm.

    Attributes:
        colors: the color, from 0, of each vertex that has one after the step.
        why: one sentence on why the algorithm took this step.
        vertex: the vertex that the step is about, if there is one.
        state: what else the algorithm looked at, by name.
        after: the entries of `state` that the step changed, with their new values. A table
            shows the values behind a choice, and a picture shows these beside the new colors.
        edge_colors: the color of each edge that has one, by the pair of its ends.
        marked: the edges that the step is about, as pairs. A picture lays a band under them.
        removed: the edges that are gone at this step, as pairs. They are dashed, and no conflicts.
    """

    colors: Colors
    why: str
    vertex: Hashable | None = None
    state: Mapping[str, Any] = field(default_factory=dict)
    after: Mapping[str, Any] = field(default_factory=dict, repr=False)
    edge_colors: Mapping[Edge, int] = field(default_factory=dict, repr=False, kw_only=True)
    marked: Iterable[Edge] = field(default=(), repr=False, kw_only=True)
    removed: Iterable[Edge] = field(default=(), repr=False, kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "colors", dict(self.colors))  # The algorithm goes on with its own.
        object.__setattr__(self, "edge_colors", dict(self.edge_colors))
        object.__setattr__(self, "marked", tuple(self.marked))
        object.__setattr__(self, "removed", tuple(self.removed))

    @property
    def k(self) -> int:
        """The number of colors in use, on vertices or on edges."""
        return len({*self.colors.values(), *self.edge_colors.values()})


def as_drawn(step: Step) -> Step:
    """Return the step with the state that goes with its colors."""
    return replace(step, state={**step.state, **step.after}, after={})


def last(steps: Iterable[Step]) -> Step:
    """Run an algorithm to its end, and return its final step."""
    final = Step({}, "There is nothing to color.")
    for step in steps:
        final = step
    return final


def on_any_graph(
    algorithm: Callable[Concatenate[Neighbors, Options], Iterator[Step]],
) -> Callable[Concatenate[Any, Options], Iterator[Step]]:
    """The algorithm then finds each edge under both of its ends, however the graph was given."""

    @functools.wraps(algorithm)
    def run(graph: Any, *args: Options.args, **options: Options.kwargs) -> Iterator[Step]:
        graph = as_graph(graph)
        call = inspect.signature(algorithm).bind(graph.to_dict(), *args, **options)
        order = call.arguments.get("order")
        if isinstance(order, ByNumber):
            call.arguments["order"] = [graph.labels[vertex] for vertex in order]
        elif isinstance(order, np.ndarray) and are_shuffled_numbers(graph.labels):
            raise two_readings("order")  # All goes by label, but an array may well hold numbers.
        return algorithm(*call.args, **call.kwargs)

    return run
