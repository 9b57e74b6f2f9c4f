"""Bandwidth coloring: each edge keeps the colors of its ends some distance apart."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab import PAUSE, ColoringError, Evidence, Graph, Job, Problem
from kcolorlab.core import from_lists
from kcolorlab.kit import UNCOLORED, Adjacency, Array, adjacency, longs, new_rng
from kcolorlab.problems.kernels.bandwidth import (
    close_gaps,
    fit_between,
    narrow,
    new_state,
    spans_needed,
)
from kcolorlab.problems.variants.side_by_side import SideBySide, run_side_by_side
from kcolorlab.problems.weights import with_edge_weights
from kcolorlab.proofs import CliqueSearch
from kcolorlab.search import Steps, vouch

_MOST_COLORS = 2**31 - 1
_MEMORIES = (200, 500)  # How long each of the two searches keeps its penalties.
_THRESHOLDS = 16  # The most distances at which a clique is looked for.


@dataclass(frozen=True, kw_only=True, repr=False)
class BandwidthSearch(SideBySide):
    """The default algorithm for `Bandwidth`: a bound from cliques, and impasse search.

    Two searches run side by side. Each uses fewer colors than its best, leaves vertices uncolored
    to do so, and learns which edges are hard to satisfy. An iteration is a round of up to 10 ms of
    counted work. By default it stops after 300 rounds without progress, or after 10 seconds.
    """

    name = "bandwidth-search"

    def takes(self, problem: Problem) -> bool:
        return isinstance(problem, Bandwidth)

    def search(self, job: Job) -> Steps:
        problem: Any = job.problem
        graph, distances = adjacency(job.graph), problem._by_arc
        job.offer(problem.complete(longs(job.graph.n) + UNCOLORED), "greedy")
        yield PAUSE
        for clique in wide_cliques(job.graph, distances, job.rng):
            span = 1 + shortest_tree(graph, distances, clique)
            text = f"a clique of {len(clique)} vertices, whose distances span {span:,} colors"
            vouch(job, span, Evidence("cliques", text, tuple(clique.tolist())))
            yield PAUSE

        assert job.best is not None
        coarse = -(-distances // problem._unit)
        start, states = _without_gaps(graph, coarse, job.best.colors), []
        for memory in _MEMORIES:
            states.append(new_state(graph, coarse, start, memory, new_rng(job.rng)))
            yield PAUSE
        yield from run_side_by_side(
            job, narrow, graph, states, lambda colors: _without_gaps(graph, distances, colors)
        )


def _without_gaps(graph: Adjacency, distances: Array, colors: Array) -> Array:
    """Return the lowest colors that keep the distances, and the order of each edge's ends."""
    lowest = longs(len(colors)) + UNCOLORED
    close_gaps(graph, distances, np.argsort(colors, kind="stable"), lowest)
    return lowest


def wide_cliques(graph: Graph, distances: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Yield a large clique of the graph, and then one of ever longer edges."""
    values, (starts, neighbors) = np.unique(distances), graph.csr
    for least in values[:: -(-len(values) // _THRESHOLDS)]:
        kept = np.flatnonzero(distances >= least)
        part = from_lists(np.searchsorted(kept, starts), neighbors[kept])
        work = min(10_000 * graph.n, 2_000_000) + 5 * part.m
        yield CliqueSearch(part, rng).run(work, enough=graph.n)


def shortest_tree(graph: Adjacency, distances: Array, clique: Array) -> int:
    """Return the length of a clique's shortest spanning tree, by Prim's method.

    In the order of their colors its vertices form a path, which is one such tree.
    """
    vertex, left, gaps, length = clique[0], clique[1:], np.full(len(clique) - 1, _MOST_COLORS), 0
    while len(left):
        arcs = slice(graph.starts[vertex], graph.starts[vertex + 1])
        gaps = np.minimum(gaps, distances[arcs][np.searchsorted(graph.neighbors[arcs], left)])
        nearest = gaps.argmin()
        vertex, length = left[nearest], length + int(gaps[nearest])
        left, gaps = np.delete(left, nearest), np.delete(gaps, nearest)
    return length


class Bandwidth(Problem):
    """Bandwidth coloring: the colors of an edge's ends differ by at least the edge's distance.

    The colors start at 0 and keep their gaps. The cost is the span: the highest color plus one.

    Args:
        graph: any kind of graph.
        distances: whole numbers from 1: a dict by pair of labels, in which an edge that is left out
            has 1, the name of a networkx attribute, or a list along the given edges. Of parallel
            edges, the longest counts.

    Attributes:
        distances: an array with the distance of each row of `graph.edges`.

    >>> import kcolorlab as kc
    >>> triangle = [("a", "b"), ("b", "c"), ("a", "c")]
    >>> print(kc.solve(Bandwidth(triangle, [2, 3, 4]), seed=1))
    span 6 (optimal), with 3 colors
    """

    measure = "span"
    swappable = False
    default_algorithm = BandwidthSearch()

    def __init__(self, graph: Any, distances: Any) -> None:
        graph, values = with_edge_weights(graph, distances, np.maximum)
        super().__init__(graph)
        if (values % 1).any() or (values < 1).any() or (values >= _MOST_COLORS).any():
            raise ValueError(f"distances must be whole numbers from 1 to {_MOST_COLORS - 1:,}")
        self.distances = values.astype(np.int64)
        self.distances.flags.writeable = False
        # The arcs to lower neighbors come first in each list, and both halves are sorted.
        by_tail = np.argsort(graph.edges[:, ::-1].T.ravel(), kind="stable")
        self._by_arc = np.tile(self.distances, 2)[by_tail]
        widest = int(spans_needed(adjacency(graph), self._by_arc).max(initial=1))
        # A move takes time in proportion to the span, so long distances are counted in units.
        common = max(int(np.gcd.reduce(self.distances)), 1)
        affordable = max(2**13, 64 * int(graph.degrees.max(initial=0)))
        self._unit = common * -(-widest // (common * affordable))

    def cost(self, colors: Array) -> float:
        return int(np.max(colors, initial=-1)) + 1

    def check(self, colors: Array) -> None:
        super().check(colors)
        gaps = np.abs(np.subtract(*colors[self.graph.edges.T]))
        for edge in np.flatnonzero(gaps < self.distances)[:1]:
            u, v = (self.graph.labels[end] for end in self.graph.edges[edge])
            raise ColoringError(
                f"the colors of vertices {u!r} and {v!r} differ by {gaps[edge]}, "
                f"and must differ by at least {self.distances[edge]}"
            )

    def lower_bound(self) -> float:
        return int(self.distances.max(initial=0)) + min(self.graph.n, 1)

    def complete(self, colors: Array) -> Array:
        """Give each vertex that has -1 a low free color, the most constrained vertex first."""
        graph, colors = adjacency(self.graph), colors.astype(np.int64)
        needs = spans_needed(graph, -(-self._by_arc // self._unit))
        order = np.argsort(-needs, kind="stable")
        order, changes = order[colors[order] == UNCOLORED], longs(needs.max(initial=0) + 1)
        fit_between(graph, self._by_arc, order, colors, self._unit, changes)
        if colors.max(initial=0) >= _MOST_COLORS:
            raise ValueError(
                f"these distances take more than {_MOST_COLORS:,} colors; give them in larger units"
            )
        return colors
