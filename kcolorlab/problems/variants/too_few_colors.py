"""The best that can be done with too few colors."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from kcolorlab import ColoringError, Graph
from kcolorlab.kit import UNCOLORED, Array
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.effort import Effort, spending
from kcolorlab.problems.inputs import palette_of
from kcolorlab.problems.variants.demand import (
    Demand,
    in_conflict,
    lower_conflicts,
    lower_uncolored,
    useful_colors,
)
from kcolorlab.problems.weights import as_integers, with_edge_weights, with_vertex_weights
from kcolorlab.search import now


def least_conflict(
    graph: Any,
    k: int | Iterable[Hashable],
    *,
    weights: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Give every vertex one of k colors, with the least weight of edges within classes.

    `weights` is the name of a networkx attribute, a dict by edge, or a list in the order of
    the edges of `graph` as you gave it. Parallel edges and opposite arcs each count.

    >>> import networkx as nx
    >>> least_conflict(nx.cycle_graph(3), 2, weights={(0, 1): 5, (2, 1): 4}, seed=1).conflicts
    [(0, 2)]
    """
    began = now()
    graph, weights = with_edge_weights(graph, weights)
    palette = palette_of(k)
    demand = Demand.free(graph, useful_colors(graph, len(palette)))
    with spending(seconds, iterations, seed, began) as effort:
        colors = lower_conflicts(demand, effort, weights=as_integers(weights))
        demand.verified(colors, with_conflicts=True)
        cost = weights[in_conflict(graph, colors)].sum()
        score = "conflict", cost, cost if demand.k == 1 else 0
        return Assignment._of(graph, colors, palette, effort, score)


def least_uncolored(
    graph: Any,
    k: int | Iterable[Hashable],
    *,
    weights: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Color properly with k colors, leaving out vertices of the least weight.

    `weights` is the name of a networkx attribute, a dict by label, or a list by vertex.

    >>> import networkx as nx
    >>> least_uncolored(nx.cycle_graph("abc"), 2, weights={"a": 5, "c": 4}, seed=1).uncolored
    ['b']
    """
    began = now()
    graph, weights = with_vertex_weights(graph, weights)
    palette = palette_of(k)
    with spending(seconds, iterations, seed, began) as effort:
        colors = heaviest_colorable(graph, len(palette), weights, effort)
        score = "uncolored", weights[colors == UNCOLORED].sum(), 0
        return Assignment._of(graph, colors, palette, effort, score)


def max_independent_set(
    graph: Any,
    *,
    weights: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> list[Hashable]:
    """Return the labels of the largest, or heaviest, independent set that a search finds.

    >>> import networkx as nx
    >>> max_independent_set(nx.path_graph("abcde"), seed=1)
    ['a', 'c', 'e']
    """
    limits: dict[str, Any] = {"seconds": seconds, "iterations": iterations, "seed": seed}
    return least_uncolored(graph, 1, weights=weights, **limits).classes()[0]


def heaviest_colorable(
    graph: Graph,
    k: int,
    weights: Array,
    effort: Effort,
    start: Array | None = None,
    *,
    is_best: bool = False,
) -> Array:
    """Return a verified partial coloring with at most k colors. `is_best` speaks of `start`."""
    # A vertex of no weight is still colored where that costs nothing.
    whole = as_integers(weights, 2**50 // (graph.n + 1))
    whole = whole if whole.all() else np.maximum(whole * (graph.n + 1), 1)
    demand = Demand.free(graph, useful_colors(graph, k))
    floor = int(whole[start == UNCOLORED].sum()) if is_best else 0
    colors = lower_uncolored(demand, effort, start, weights=whole, floor=floor)
    if in_conflict(graph, colors).any():
        raise ColoringError("the partial coloring that was found has a conflict")
    return colors
