"""The best that can be done with too few colors."""

from collections.abc import Hashable
from typing import Any, Unpack

import numpy as np

from kcolorlab import Graph
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.arrays import in_conflict
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.inputs import Palette, palette_of
from kcolorlab.problems.variant import Allowance, Limits, Variant, searching
from kcolorlab.problems.variants.demand import (
    Demand,
    lower_conflicts,
    lower_uncolored,
    useful_colors,
)
from kcolorlab.problems.weights import as_integers, total, with_edge_weights, with_vertex_weights
from kcolorlab.search import Job, Steps


class LeastConflict(Variant):
    """The problem of `least_conflict`. The cost is the weight of the edges within classes.

    Attributes:
        weights: the weight of each of `graph.edges`.

    >>> import kcolorlab as kc, networkx as nx
    >>> kc.solve(LeastConflict(nx.complete_graph(4), 2), iterations=1, seed=1).cost
    2
    """

    measure = "conflict"
    palette: list[Hashable]
    _may_conflict = True

    def __init__(self, graph: Any, k: Palette, *, weights: Any = None) -> None:
        self.graph, self.weights = with_edge_weights(graph, weights)
        self.palette = palette_of(k)

    def cost(self, colors: Array) -> float:
        return total(self.weights[in_conflict(self.graph, colors)])

    def lower_bound(self) -> float:
        return total(self.weights) if len(self.palette) == 1 else 0

    def complete(self, colors: Array) -> Array:
        return super().complete(colors) % len(self.palette)

    def _search(self, job: Job) -> Steps:
        demand = Demand.free(self.graph, useful_colors(self.graph, len(self.palette)))
        start: Any = job.initial and job.initial.colors
        return (yield from lower_conflicts(demand, job, start, weights=as_integers(self.weights)))


class LeastUncolored(Variant):
    """The problem of `least_uncolored`. The cost is the weight of the vertices that have -1.

    Attributes:
        weights: the weight of each vertex.
    """

    measure = "uncolored"
    palette: list[Hashable]
    _may_leave_out = True

    def __init__(self, graph: Any, k: Palette, *, weights: Any = None) -> None:
        self.graph, self.weights = with_vertex_weights(graph, weights)
        self.palette = palette_of(k)

    def cost(self, colors: Array) -> float:
        return total(self.weights[colors == UNCOLORED])

    def _search(self, job: Job) -> Steps:
        k, start = len(self.palette), job.initial and job.initial.colors
        return (yield from heaviest_colorable(self.graph, k, self.weights, job, start))


@searching
def least_conflict(
    graph: Any, k: Palette, *, weights: Any = None, **limits: Unpack[Limits]
) -> Assignment:
    """Give every vertex one of k colors, with the least weight of edges within classes.

    `weights` is the name of a networkx attribute, a dict by edge, or a list in the order of
    the edges of `graph` as you gave it. Parallel edges and opposite arcs each count.

    >>> import networkx as nx
    >>> least_conflict(nx.cycle_graph(3), 2, weights={(0, 1): 5, (2, 1): 4}, seed=1).conflicts
    [(0, 2)]
    """
    return Assignment._of(Allowance(**limits).solve(LeastConflict(graph, k, weights=weights)))


@searching
def least_uncolored(
    graph: Any, k: Palette, *, weights: Any = None, **limits: Unpack[Limits]
) -> Assignment:
    """Color properly with k colors, leaving out vertices of the least weight.

    `weights` is the name of a networkx attribute, a dict by label, or a list by vertex.

    >>> import networkx as nx
    >>> least_uncolored(nx.cycle_graph("abc"), 2, weights={"a": 5, "c": 4}, seed=1).uncolored
    ['b']
    """
    return Assignment._of(Allowance(**limits).solve(LeastUncolored(graph, k, weights=weights)))


@searching
def max_independent_set(
    graph: Any, *, weights: Any = None, **limits: Unpack[Limits]
) -> list[Hashable]:
    """Return the labels of the largest, or heaviest, independent set that a search finds.

    >>> import networkx as nx
    >>> max_independent_set(nx.path_graph("abcde"), seed=1)
    ['a', 'c', 'e']
    """
    return least_uncolored(graph, 1, weights=weights, **limits).classes()[0]


def heaviest_colorable(graph: Graph, k: int, weights: Array, job: Job, start: Any) -> Steps:
    """Return a partial coloring with at most k colors."""
    # A vertex of no weight is still colored where that costs nothing.
    whole = as_integers(weights, 2**50 // (graph.n + 1))
    whole = whole if whole.all() else np.maximum(whole * (graph.n + 1), 1)
    demand = Demand.free(graph, useful_colors(graph, k))
    return (yield from lower_uncolored(demand, job, start, weights=whole))
