"""What the variants compute on a graph's arrays, apart from searching."""

import heapq
from collections.abc import Iterable, Iterator

import numpy as np
import scipy.sparse

from kcolorlab import Graph
from kcolorlab.kit import NEVER, UNCOLORED, Array, adjacency, first_conflict, first_fit, ints, longs


def blank(graph: Graph) -> Array:
    return np.full(graph.n, UNCOLORED, np.int32)


def greedily(graph: Graph, colors: Array, order: Array) -> Array:
    """Return the colors, with the first free one given to each uncolored vertex of `order`."""
    colors, seen_by = colors.astype(np.int32), ints(max(graph.n, colors.max(initial=0)) + 2)
    first_fit(adjacency(graph), order[colors[order] == UNCOLORED].astype(np.int32), colors, seen_by)
    return colors


def lanes(starts: Iterable[float], ends: Iterable[float]) -> Iterator[int]:
    """Yield the first free lane for each range of time. They must be in order of their starts."""
    free, busy = list[int](), list[tuple[float, int]]()
    for start, end in zip(starts, ends, strict=True):
        while busy and busy[0][0] <= start:
            heapq.heappush(free, heapq.heappop(busy)[1])
        yield (lane := heapq.heappop(free) if free else len(busy))
        heapq.heappush(busy, (end, lane))


def in_conflict(graph: Graph, colors: Array) -> Array:
    """Return whether each edge lies within a class."""
    ends = colors.take(graph.edges)
    return (ends[:, 0] == ends[:, 1]) & (ends[:, 0] != UNCOLORED)


def first_clash(graph: Graph, colors: Array) -> tuple[int, int] | None:
    """Return the first edge within a class, if there is one. Any vertex may be uncolored."""
    apart = np.where(colors == UNCOLORED, ~np.arange(graph.n), colors).astype(np.int32)
    apart.flags.writeable = False  # As in a `Coloring`, so that the kernel is compiled once.
    u, v = first_conflict(adjacency(graph), apart)
    return (u, v) if u >= 0 else None


def as_matrix(graph: Graph) -> scipy.sparse.csr_array:
    starts, neighbors = graph.csr
    starts = starts.astype(np.int32) if len(neighbors) < 2**31 else starts  # Saves a copy.
    entries = np.ones(len(neighbors), bool), neighbors, starts
    return scipy.sparse.csr_array(entries, (graph.n, graph.n))


def by_arc(graph: Graph, weights: Array) -> Array:
    """Return the edges' whole weights in the order of the lists of neighbors."""
    if weights.min(initial=NEVER) >= weights.max(initial=0):
        return longs(2 * graph.m) + weights[:1].astype(np.int64)
    numbers = scipy.sparse.csr_array((np.arange(1, graph.m + 1), graph.edges.T), (graph.n,) * 2)
    return weights.astype(np.int64)[(numbers + numbers.T).data - 1]
