"""Bandwidth coloring: each edge keeps the colors of its ends some distance apart."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from kcolorlab import PAUSE, ColoringError, Evidence, Graph, Job, Problem
from kcolorlab.core import from_lists
from kcolorlab.kit import UNCOLORED, Adjacency, Array, adjacency, longs, new_rng
from kcolorlab.problems.arrays import by_arc
from kcolorlab.problems.kernels import bandwidth as kernels
from kcolorlab.problems.variants.impasse import ImpasseSearch, side_by_side
from kcolorlab.problems.weights import with_edge_weights
from kcolorlab.proofs import CliqueSearch
from kcolorlab.search import Steps, vouch

_MOST_COLORS = 2**31 - 1
_MEMORIES = (200, 500)  # How long each of the two searches keeps its penalties.
_THRESHOLDS = 16  # The most distances at which a clique is looked for.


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
    default_algorithm = ImpasseSearch()

    def __init__(self, graph: Any, distances: Any) -> None:
        self.graph, values = with_edge_weights(graph, distances, np.maximum)
        if (values % 1).any() or (values < 1).any() or (values >= _MOST_COLORS).any():
            raise ValueError(f"distances must be whole numbers from 1 to {_MOST_COLORS - 1:,}")
        self.distances = values.astype(np.int64)
        self._by_arc = by_arc(self.graph, self.distances)
        widest = int(kernels.spans_needed(adjacency(self.graph), self._by_arc).max(initial=1))
        # A move takes time in proportion to the span, so long distances are counted in units.
        common = max(int(np.gcd.reduce(self.distances)), 1)
        affordable = max(2**13, 64 * int(self.graph.degrees.max(initial=0)))
        unit = common * -(-widest // (common * affordable))
        self._coarse = -(-self._by_arc // unit)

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
        """Put each vertex that has -1 above its neighbors, in the order of a greedy coloring."""
        graph, rng = adjacency(self.graph), new_rng(np.random.default_rng(0))
        greedy = kernels.new_state(graph, self._coarse, colors, 0, rng)
        kernels.fit_in_turn(graph, greedy, np.argsort(-greedy.needs, kind="stable"))
        colors = _stacked(graph, self._by_arc, greedy.colors, colors)
        if colors.max(initial=0) >= _MOST_COLORS:
            raise ValueError(
                f"these distances take more than {_MOST_COLORS:,} colors; give them in larger units"
            )
        return colors

    def _search_by_impasse(self, job: Job) -> Steps:
        graph = adjacency(job.graph)
        for clique in _wide_cliques(job.graph, self._by_arc, job.rng):
            span = 1 + _shortest_tree(graph, self._by_arc, clique)
            text = f"a clique of {len(clique)} vertices, whose distances span {span:,} colors"
            vouch(job, span, Evidence("cliques", text, tuple(clique.tolist())))
            yield PAUSE
        assert job.best is not None
        start, states = _stacked(graph, self._coarse, job.best.colors), []
        for memory in _MEMORIES:
            states.append(kernels.new_state(graph, self._coarse, start, memory, new_rng(job.rng)))
            yield PAUSE
        restore = partial(_stacked, graph, self._by_arc)
        yield from side_by_side(job, kernels.narrow, graph, states, restore)


def _stacked(graph: Adjacency, distances: Array, ranks: Array, given: Any = UNCOLORED) -> Array:
    """Return the lowest colors, above any `given` ones, that order each edge's ends by rank."""
    colors, order = longs(len(ranks)) + given, np.argsort(ranks, kind="stable")
    kernels.stack_in_turn(graph, distances, order[colors[order] == UNCOLORED], colors)
    return colors


def _wide_cliques(graph: Graph, distances: Array, rng: np.random.Generator) -> Iterator[Array]:
    """Yield a large clique of the graph, and then one of ever longer edges."""
    values, (starts, neighbors) = np.unique(distances), graph.csr
    for least in values[:: -(-len(values) // _THRESHOLDS)]:
        kept = np.flatnonzero(distances >= least)
        part = from_lists(np.searchsorted(kept, starts), neighbors[kept])
        work = min(10_000 * graph.n, 2_000_000) + 5 * part.m
        yield CliqueSearch(part, rng).run(work, enough=graph.n)


def _shortest_tree(graph: Adjacency, distances: Array, clique: Array) -> int:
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
