"""What a coloring must satisfy, and the searches on it."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy.sparse

from kcolorlab import ColoringError, Graph
from kcolorlab.core import counted, require_memory
from kcolorlab.kit import NEVER, UNCOLORED, Array, adjacency, first_conflict, longs, new_rng
from kcolorlab.problems.errors import UnsolvedError
from kcolorlab.problems.kernels.chain_annealing import anneal, new_annealing
from kcolorlab.problems.kernels.least_conflict import Terms, new_search, reduce_conflicts
from kcolorlab.problems.kernels.least_uncolored import new_partial, reduce_uncolored
from kcolorlab.problems.stages import (
    rounds,
)
from kcolorlab.search import Job, Steps

MOST_NAMED = 25


class Words(NamedTuple):
    """What messages call things."""

    vertex: str = "vertex"
    vertices: str = "vertices"
    color: str = "color"
    neighbors: str = "are all neighbors"
    answer: str = "coloring"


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
    def free(cls, graph: Graph, palette: Sequence[Hashable], words: Words | None = None) -> Demand:
        """Return the demand for any coloring from a palette."""
        n, k = graph.n, len(palette)
        require_memory(table_bytes(n, k), f"a table of {n:,} vertices by {k:,} colors")
        allowed = np.ones((n, k), bool)
        return cls(graph, palette, allowed, longs(n) + 1, longs(k) + NEVER, words or Words())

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
            if not with_conflicts:
                check_no_conflict(self.graph, colors)
        except ColoringError:
            return False
        return True

    def terms(self, weights: Array | None = None, homes: Array | None = None) -> Terms:
        return Terms(
            np.ones(2 * self.graph.m, np.int64)
            if weights is None
            else _by_arc(self.graph, weights),
            np.ascontiguousarray(self.allowed),
            self.sizes.astype(np.int64),
            self.seats.astype(np.int64),
            blank(self.graph) if homes is None else homes.astype(np.int32),
        )

    def naming(self, vertices: Iterable[int]) -> str:
        return listing([self.graph.labels[vertex] for vertex in vertices])


def useful_colors(graph: Graph, k: int) -> range:
    """Return no more of k interchangeable colors than any greedy coloring takes."""
    return range(min(k, int(graph.degrees.max(initial=0)) + 1))


def table_bytes(n: int, k: int) -> int:
    return 30 * n * k


def listing(things: Sequence[object]) -> str:
    more = f" and {len(things) - MOST_NAMED:,} more" if len(things) > MOST_NAMED else ""
    return ", ".join(map(repr, things[:MOST_NAMED])) + more


def blank(graph: Graph) -> Array:
    return np.full(graph.n, UNCOLORED, np.int32)


def unsolved(words: Words, k: int, was_interrupted: bool, shortfall: str = "") -> UnsolvedError:
    when = "before the interruption" if was_interrupted else "in time"
    return UnsolvedError(
        f"no {words.answer} with {counted(k, words.color)} was found {when}, though one may "
        f"exist: {shortfall and f'the best try {shortfall}; '}more seconds may settle it"
    )


def check_no_conflict(graph: Graph, colors: Array) -> None:
    """Refuse two neighbors of one color. Any may have none."""
    apart = np.where(colors == UNCOLORED, ~np.arange(graph.n), colors).astype(np.int32)
    apart.flags.writeable = False  # As in a `Coloring`, so that the kernel is compiled once.
    u, v = first_conflict(adjacency(graph), apart)
    if u >= 0:
        names = f"{graph.labels[u]!r} and {graph.labels[v]!r}"
        raise ColoringError(f"vertices {names} are neighbors and have the same color")


def in_conflict(graph: Graph, colors: Array) -> Array:
    """Return whether each edge lies within a class."""
    ends = colors.take(graph.edges)
    return (ends[:, 0] == ends[:, 1]) & (ends[:, 0] != UNCOLORED)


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
    graph, terms = adjacency(demand.graph), demand.terms(weights, homes)
    start = blank(demand.graph) if start is None else start
    search = new_search(graph, terms, start, new_rng(job.rng), seats_first=seats_first, floor=floor)
    best = search.episodes.best
    yield from rounds(
        job, reduce_conflicts, graph, terms, search, size=demand.size, best=best, brief=brief
    )
    return best


def lower_uncolored(
    demand: Demand,
    job: Job,
    start: Array | None = None,
    *,
    weights: Array | None = None,
    floor: int = 0,
    brief: bool = False,
) -> Steps:
    """Return a proper partial coloring with the least weight left out. Seats do not count."""
    graph, degrees = adjacency(demand.graph), demand.graph.degrees
    start = blank(demand.graph) if start is None else start
    if weights is None:  # All must be colored, so the hardest go first.
        weights = longs(demand.graph.n) + 1
        order = np.lexsort((-degrees, demand.allowed.sum(axis=1), start < 0))
    else:
        order = np.lexsort((-weights / (degrees + 1), start < 0))
    state = new_partial(graph, weights, demand.allowed, start, order, floor)
    best = state.episodes.best
    yield from rounds(job, reduce_uncolored, graph, state, size=demand.size, best=best, brief=brief)
    return best


def even_out(demand: Demand, job: Job, colors: Array, *, brief: bool = False) -> Steps:
    """Return the coloring with the most even loads that Kempe chains lead to."""
    share, extra = divmod(int(demand.sizes.sum()), demand.k)
    gap = int((demand.loads(colors) ** 2).sum()) - demand.k * share**2 - extra * (2 * share + 1)
    terms = demand.terms()
    state = new_annealing(terms, colors, np.zeros((demand.k,) * 2, bool), balance=True, gap=gap)
    yield from rounds(
        job,
        anneal,
        adjacency(demand.graph),
        terms,
        state,
        size=demand.size,
        best=state.best,
        brief=brief,
    )
    return state.best


def _by_arc(graph: Graph, weights: Array) -> Array:
    """Return the edges' weights in the order of the lists of neighbors."""
    if weights.min(initial=NEVER) >= weights.max(initial=0):
        return longs(2 * graph.m) + weights[:1].astype(np.int64)
    numbers = scipy.sparse.csr_array((np.arange(1, graph.m + 1), graph.edges.T), (graph.n,) * 2)
    return weights.astype(np.int64)[(numbers + numbers.T).data - 1]
