"""Colorings whose classes are of even size or weight."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Unpack

import numpy as np

from kcolorlab import ColoringError, Evidence, Graph
from kcolorlab.core import as_graph, counted
from kcolorlab.kit import UNCOLORED, Array, new_rng
from kcolorlab.problems.assignment import Assignment
from kcolorlab.problems.errors import ImpossibleError, Words
from kcolorlab.problems.inputs import Palette, palette_of
from kcolorlab.problems.kernels.first_answers import evenly
from kcolorlab.problems.variant import Allowance, Limits, Variant, portfolio, searching
from kcolorlab.problems.variants.demand import Demand, even_out, even_shares, lower_conflicts
from kcolorlab.problems.variants.feasibility import Demanding, fewest_colors, meet
from kcolorlab.problems.weights import (
    as_integers,
    in_units,
    rounded,
    rounded_beside,
    with_vertex_weights,
)
from kcolorlab.search import Job, Steps, vouch

_MOST_TOTAL = 2**30  # Its square must fit in a word.
_WORDS = Words(answer="equitable coloring")


class Equitable(Demanding):
    """The problem of `equitable_coloring`.

    With `k`, the cost is the vertices that are left out, or for which their class has no room.
    Without `k`, it is the number of colors.
    """

    def __init__(self, graph: Any, k: Palette | None = None) -> None:
        super().__init__(as_graph(graph), None if k is None else palette_of(k), _WORDS)
        # The class of the busiest vertex can hold only that vertex and those not joined to it.
        self._room = self.graph.n - int(self.graph.degrees.max(initial=0))

    def check(self, colors: Array) -> None:
        super().check(colors)
        if self.palette is None and self._left_over(colors, len(np.unique(colors)) or 1):
            raise ColoringError("the sizes of the classes must differ by one at most")

    def cost(self, colors: Array) -> float:
        return self._left_over(colors, len(self.palette)) if self.palette else super().cost(colors)

    def lower_bound(self) -> float:
        return self.graph.n // (self._room + 1) + 1 if self.graph.n and not self.palette else 0

    def _left_over(self, colors: Array, k: int) -> int:
        sizes = -np.sort(-np.unique(colors[colors != UNCOLORED], return_counts=True)[1])
        return len(colors) - int(np.minimum(sizes, even_shares(len(colors), k)[: len(sizes)]).sum())

    def _meet(self, job: Job, palette: Sequence[Hashable]) -> Steps:
        graph = self.graph
        if len(palette) >= graph.n:
            return np.arange(graph.n)
        demand = _equitable(graph, palette)
        if self._room < graph.n // demand.k:
            raise ImpossibleError(
                f"each of {demand.k} equal classes needs {graph.n // demand.k} vertices, and "
                f"vertex {demand.naming([int(graph.degrees.argmax())])} is a neighbor of all "
                f"but {counted(self._room - 1, 'other')}"
            )
        return (yield from meet(demand, job))

    def _fewest(self, job: Job) -> Steps:
        graph = self.graph
        with job.within(0.3):
            plain = yield from portfolio(job, graph)
        vouch(job, plain.lower_bound, Evidence("problem", str(plain.evidence)))
        start, k, step = plain.coloring.colors, max(plain.k, job.lower_bound), 1
        while (dealt := evenly(graph, start, k, new_rng(job.rng))) is None:
            k, step = min(k + step, graph.n), 2 * step
        job.offer(dealt)
        *_, bound = yield from fewest_colors(
            lambda k: _equitable(graph, range(k)), job, start, job.lower_bound, (k, dealt)
        )
        vouch(job, bound, Evidence("problem", "each smaller number of colors was refuted"))


class Balanced(Variant):
    """The problem of `balanced_coloring`. The cost is the deviation of the classes' weights.

    Attributes:
        weights: the weight of each vertex.
    """

    measure = "deviation"
    palette: list[Hashable]

    def __init__(self, graph: Any, k: Palette, *, weights: Any = None) -> None:
        self.graph, self.weights = with_vertex_weights(graph, weights)
        self.palette, (self._units, self._unit) = palette_of(k), in_units(self.weights)
        self._total, k = int(self._units.sum()), len(self.palette)
        share, extra = divmod(self._total, k)
        even = k * share**2 + extra * (2 * share + 1)
        # Joining two vertices never lowers the sum of squares.
        self._least = self._deviation(int((self._units**2).sum()) if k >= self.graph.n else even)

    def cost(self, colors: Array) -> float:
        loads = np.zeros(colors.max(initial=0) + 1, object)
        np.add.at(loads, colors, self._units)
        return rounded_beside(self._deviation(int((loads**2).sum())), self._least)

    def lower_bound(self) -> float:
        return rounded(self._least)

    def _deviation(self, squares: int) -> Fraction:
        # Whole numbers that differ keep roots that differ, at this precision.
        k, total = len(self.palette), self._total
        bits = 64 + k.bit_length() + total.bit_length()
        return Fraction(math.isqrt(k * squares - total**2 << 2 * bits), k << bits) * self._unit

    def _search(self, job: Job) -> Steps:
        if len(self.palette) >= self.graph.n:
            return np.arange(self.graph.n)
        sizes = as_integers(
            self._units if self._total <= _MOST_TOTAL else self.weights, _MOST_TOTAL
        )
        demand = replace(Demand.free(self.graph, self.palette), sizes=sizes)
        even = replace(demand, seats=even_shares(int(sizes.sum()), demand.k))
        colors = yield from meet(demand, job)
        with job.within(0.5):
            colors = yield from even_out(demand, job, colors)
        # Where chains span whole classes, only a path through conflicts changes the sizes.
        if np.array_equal(np.sort(demand.loads(colors)), np.sort(even.seats)):
            return colors
        job.offer(colors)
        with job.within(0.4):
            colors = yield from lower_conflicts(even, job, colors, seats_first=False)
        return (yield from even_out(demand, job, colors))


@searching
def equitable_coloring(
    graph: Any, k: Palette | None = None, **limits: Unpack[Limits]
) -> Assignment:
    """Color with k classes whose sizes differ by one at most; without k, as few as can be found.

    Where that is too much to ask, `balanced_coloring` comes as near as it can.

    >>> import networkx as nx
    >>> equitable_coloring(nx.star_graph(6), seed=1)
    <Assignment: 4 colors (optimal)>
    """
    allowance = Allowance(**limits)
    return Assignment._of(Equitable(graph, k)._met(allowance))


@searching
def balanced_coloring(
    graph: Any, k: Palette, *, weights: Any = None, **limits: Unpack[Limits]
) -> Assignment:
    """Color with k classes whose weights have the least standard deviation that is found.

    `weights` is as for `least_uncolored`.

    >>> import networkx as nx
    >>> balanced_coloring(nx.path_graph(4), 3, weights=[2, 3, 1, 3], seed=1)
    <Assignment: 3 colors, deviation: 0 (optimal)>
    """
    return Assignment._of(Allowance(**limits).solve(Balanced(graph, k, weights=weights)))


def _equitable(graph: Graph, palette: Sequence[Hashable]) -> Demand:
    demand = Demand.free(graph, palette, _WORDS)
    return replace(demand, seats=even_shares(graph.n, len(palette)))
