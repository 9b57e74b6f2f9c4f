"""What a coloring must satisfy, and the searches on it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from kcolorlab import ColoringError, Graph
from kcolorlab.core import fits_in_memory, require_memory
from kcolorlab.kit import NEVER, UNCOLORED, Array, adjacency, longs, new_rng
from kcolorlab.problems.arrays import blank, by_arc, first_clash
from kcolorlab.problems.errors import WORDS, Words, listing
from kcolorlab.problems.kernels.chain_annealing import anneal, new_annealing
from kcolorlab.problems.kernels.tabu import Search, Terms, descend, new_search, place_in_turn
from kcolorlab.problems.variant import can_begin, rounds
from kcolorlab.search import Job, Steps

_BYTES_A_CELL = 30


@dataclass(frozen=True)
class Demand:
    """A graph, the colors allowed for each vertex, and the load that each class can bear."""

    graph: Graph
    palette: Sequence[Hashable]
    allowed: Array
    sizes: Array
    seats: Array
    words: Words

    @classmethod
    def free(cls, graph: Graph, palette: Sequence[Hashable], words: Words = WORDS) -> Demand:
        """Return the demand for any coloring from a palette."""
        n, k = graph.n, len(palette)
        require_memory(_BYTES_A_CELL * n * k, f"a table of {n:,} vertices by {k:,} colors")
        allowed = np.ones((n, k), bool)
        return cls(graph, palette, allowed, longs(n) + 1, longs(k) + NEVER, words)

    @property
    def k(self) -> int:
        return len(self.palette)

    @property
    def size(self) -> int:
        return self.graph.n * self.k + self.graph.m

    def loads(self, colors: Array) -> Array:
        loads = longs(self.k)
        np.add.at(loads, colors, self.sizes)
        return loads

    def check(self, colors: Array) -> None:
        """Refuse colors, one for each vertex, that are not allowed or that overfill a class."""
        words = self.words
        for vertex in np.flatnonzero(~self.allowed[np.arange(self.graph.n), colors])[:1]:
            color = self.palette[colors[vertex]]
            raise ColoringError(f"{words.vertex} {self.naming([vertex])} may not have {color!r}")
        for color in np.flatnonzero(self.loads(colors) > self.seats)[:1]:
            raise ColoringError(f"{words.color} {self.palette[color]!r} has too few seats")

    def is_met(self, colors: Array, *, with_conflicts: bool = False) -> bool:
        try:
            self.check(colors)
        except ColoringError:
            return False
        return with_conflicts or not first_clash(self.graph, colors)

    def terms(self, weights: Array | None = None, homes: Array | None = None) -> Terms:
        """Return the demand as kernels take it. `weights` go along the edges."""
        weights = np.broadcast_to(1, self.graph.m) if weights is None else weights
        homes = blank(self.graph) if homes is None else homes
        sizes = self.sizes.astype(np.int64)
        return Terms(by_arc(self.graph, weights), self.allowed, sizes, self.seats, homes)

    def naming(self, vertices: Iterable[int]) -> str:
        return listing([self.graph.labels[vertex] for vertex in vertices])


def useful_colors(graph: Graph, k: int) -> range:
    """Return no more of k interchangeable colors than any greedy coloring takes."""
    return range(min(k, int(graph.degrees.max(initial=0)) + 1))


def can_search(job: Job, graph: Graph, k: int) -> bool:
    """Whether there is the memory and the time to fill a search's tables for k colors."""
    cells = graph.n * k
    return fits_in_memory(_BYTES_A_CELL * cells) and can_begin(job, 2 * (cells + graph.m))


def lower_conflicts(
    demand: Demand,
    job: Job,
    start: Array | None = None,
    *,
    weights: Array | None = None,
    homes: Array | None = None,
    seats_first: bool = True,
    floor: tuple[int, int, int] = (0, 0, 0),
    brief: bool = False,
) -> Steps:
    """Return colors with the least overload, then conflict, then vertices away from home."""
    terms = demand.terms(weights, homes)
    search = new_search(terms, None, floor, seats_first=seats_first)
    keys = -demand.graph.degrees, -demand.sizes, demand.allowed.sum(axis=1)
    return (yield from _tabu(demand, job, terms, search, start, keys, brief=brief))


def lower_uncolored(
    demand: Demand,
    job: Job,
    start: Array | None = None,
    *,
    weights: Array | None = None,
    brief: bool = False,
) -> Steps:
    """Return a proper partial coloring with the least weight left out. Seats do not count."""
    ones, degrees = longs(demand.graph.n) + 1, demand.graph.degrees
    terms = Terms(longs(0), demand.allowed, ones, longs(demand.k) + NEVER, blank(demand.graph))
    search = new_search(terms, ones if weights is None else weights, (0, 0, 0))
    # Where all must be colored, the hardest go first.
    keys = (
        (-degrees, demand.allowed.sum(axis=1)) if weights is None else (-weights / (degrees + 1),)
    )
    return (yield from _tabu(demand, job, terms, search, start, keys, brief=brief))


def _tabu(
    demand: Demand, job: Job, terms: Terms, search: Search, start: Any, keys: Any, *, brief: bool
) -> Steps:
    """Place the vertices, first those that `start` colors and then by `keys`, and search."""
    start = blank(demand.graph) if start is None else start.astype(np.int32)
    start[start >= demand.k] = UNCOLORED
    state, best = (adjacency(demand.graph), terms, search), search.episodes.best
    place_in_turn(*state, start, np.lexsort((*keys, start == UNCOLORED)), new_rng(job.rng))
    yield from rounds(job, descend, *state, size=demand.size, best=best, brief=brief)
    return best


def even_out(demand: Demand, job: Job, colors: Array, *, brief: bool = False) -> Steps:
    """Return the coloring with the most even loads that Kempe chains lead to."""
    even = even_shares(int(demand.sizes.sum()), demand.k)
    gap = int((demand.loads(colors) ** 2 - even**2).sum())
    graph, terms = adjacency(demand.graph), demand.terms()
    state = new_annealing(terms, colors, np.zeros((demand.k,) * 2, bool), balance=True, gap=gap)
    best = state.best
    yield from rounds(job, anneal, graph, terms, state, size=demand.size, best=best, brief=brief)
    return best


def even_shares(total: int, k: int) -> Array:
    return total // k + (np.arange(k) < total % k)
