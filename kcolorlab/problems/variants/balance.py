"""Colorings whose classes are of even size or weight."""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from kcolorlab import ColoringError, Graph
from kcolorlab.core import as_graph, counted
from kcolorlab.kit import Array, adjacency
from kcolorlab.problems.assignment import MET, Assignment
from kcolorlab.problems.effort import Effort, spending
from kcolorlab.problems.errors import ImpossibleError
from kcolorlab.problems.inputs import palette_of
from kcolorlab.problems.kernels.even_classes import evenly
from kcolorlab.problems.variants.demand import Demand, Words, even_out, is_proper, lower_conflicts
from kcolorlab.problems.variants.feasibility import fewest_colors, meet
from kcolorlab.problems.weights import as_integers, in_units, with_vertex_weights
from kcolorlab.search import now

_MOST_TOTAL = 2**30  # Its square must fit in a word.


def equitable_coloring(
    graph: Any,
    k: int | Iterable[Hashable] | None = None,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Color with k classes whose sizes differ by one at most; without k, as few as can be found.

    Where that is too much to ask, `balanced_coloring` comes as near as it can.

    >>> import networkx as nx
    >>> equitable_coloring(nx.star_graph(6), seed=1)
    <Assignment: 4 colors (optimal)>
    """
    began = now()
    graph = as_graph(graph)
    # The class of the busiest vertex can hold only that vertex and those not joined to it.
    room = graph.n - int(graph.degrees.max(initial=0))
    with spending(seconds, iterations, seed, began) as effort:
        if k is None:
            return _fewest_even(graph, graph.n // (room + 1) + 1, effort)
        palette = palette_of(k)
        if len(palette) >= graph.n:
            return Assignment._of(graph, np.arange(graph.n), palette, effort, MET)
        demand = _equitable(graph, palette)
        if room < graph.n // demand.k:
            raise ImpossibleError(
                f"each of {demand.k} equal classes needs {graph.n // demand.k} vertices, and "
                f"vertex {demand.naming([graph.degrees.argmax()])} is a neighbor of all "
                f"but {counted(room - 1, 'other')}"
            )
        return Assignment._of(graph, meet(demand, effort), demand.palette, effort, MET)


def balanced_coloring(
    graph: Any,
    k: int | Iterable[Hashable],
    *,
    weights: Any = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
) -> Assignment:
    """Color with k classes whose weights have the least standard deviation that is found.

    `weights` is as for `least_uncolored`.

    >>> import networkx as nx
    >>> balanced_coloring(nx.path_graph(4), 3, weights=[2, 3, 1, 3], seed=1)
    <Assignment: 3 colors, deviation: 0 (optimal)>
    """
    began = now()
    graph, weights = with_vertex_weights(graph, weights)
    palette, (units, unit) = palette_of(k), in_units(weights)
    count, total = len(palette), int(units.sum())

    def squares(colors: Array) -> int:
        loads = np.zeros(min(count, graph.n), object)
        np.add.at(loads, colors, units)
        return int((loads**2).sum())

    def deviation(squares: int) -> Fraction:
        # Whole numbers that differ keep roots that differ, at this precision.
        bits = 64 + count.bit_length() + total.bit_length()
        return Fraction(math.isqrt(count * squares - total**2 << 2 * bits), count << bits) * unit

    with spending(seconds, iterations, seed, began) as effort:
        if count >= graph.n:  # Joining two vertices never lowers the sum of squares.
            colors = np.arange(graph.n)
            least = squares(colors)
        else:
            sizes = as_integers(units if total <= _MOST_TOTAL else weights, _MOST_TOTAL)
            colors = _balance(replace(Demand.free(graph, palette), sizes=sizes), effort, squares)
            share, extra = divmod(total, count)
            least = count * share**2 + extra * (2 * share + 1)
        score = "deviation", deviation(squares(colors)), deviation(least)
        return Assignment._of(graph, colors, palette, effort, score)


def _balance(demand: Demand, effort: Effort, squares: Callable[[Array], int]) -> Array:
    even = replace(demand, seats=_even_shares(int(demand.sizes.sum()), demand.k))
    colors = meet(demand, effort)
    with effort.share(0.5):
        colors = even_out(demand, effort, colors)
    # Where chains span whole classes, only a path through conflicts changes the sizes.
    if not np.array_equal(np.sort(demand.loads(colors)), np.sort(even.seats)):
        with effort.share(0.4):
            other = lower_conflicts(even, effort, colors, seats_first=False)
        colors = min(colors, even_out(demand, effort, other), key=squares)
    return demand.verified(colors)


def _fewest_even(graph: Graph, bound: int, effort: Effort) -> Assignment:
    with effort.share(0.3):
        plain = effort.solve(graph)
    start, bound = plain.coloring.colors, max(plain.lower_bound, bound)
    k, step = max(plain.k, bound), 1
    while (dealt := evenly(adjacency(graph), start, k)) is None:
        k, step = min(k + step, graph.n), 2 * step
    k, colors, bound = fewest_colors(
        lambda k: _equitable(graph, range(k)), effort, start, bound, (k, dealt)
    )
    if np.ptp(np.bincount(colors, minlength=k)) > 1 or not is_proper(graph, colors):
        raise ColoringError("the equitable coloring that was found breaks the demands")
    return Assignment._of(graph, colors, range(k), effort, ("colors", min(k, graph.n), bound))


def _equitable(graph: Graph, palette: Sequence[Hashable]) -> Demand:
    demand = Demand.free(graph, palette, Words(answer="equitable coloring"))
    return replace(demand, seats=_even_shares(graph.n, len(palette)))


def _even_shares(total: int, k: int) -> Array:
    return total // k + (np.arange(k) < total % k)
