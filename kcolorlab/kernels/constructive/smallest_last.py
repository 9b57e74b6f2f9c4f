"""Matula and Beck's smallest-last order, in O(n + m)."""

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.adjacency import Adjacency, row_of
from kcolorlab.kernels.primitives.arrays import Array, ints, ix

_REMOVED = -1  # In place of a degree.


def smallest_last(graph: Adjacency) -> Array:
    n = len(graph.starts) - 1
    order, (after, before) = ints(n), np.tile(np.arange(2 * n + 1, dtype=np.int32), (2, 1))
    _peel(graph, order, np.diff(graph.starts).astype(np.int32), after, before)
    return order


@kernel
def _peel(graph: Adjacency, order: Array, degrees: Array, after: Array, before: Array) -> None:
    """Remove a vertex of least degree again and again. Each degree has a ring of its vertices."""
    n, least = len(order), 0
    heads = n + 1  # The ring of a degree starts at this item plus the degree.
    for vertex in range(n):
        _move(vertex, heads + degrees[vertex], after, before)
    for position in range(n - 1, -1, -1):
        least = max(least - 1, 0)
        while after[heads + least] >= n:
            least += 1
        order[position] = vertex = after[heads + least]
        degrees[vertex] = _REMOVED
        _move(vertex, heads + _REMOVED, after, before)
        for neighbor in row_of(graph, vertex):
            if degrees[neighbor] != _REMOVED:
                degrees[neighbor] -= 1
                _move(neighbor, heads + degrees[neighbor], after, before)


@inline
def _move(vertex: int, head: int, after: Array, before: Array) -> None:
    """Take a vertex out of its ring, and put it first in another."""
    after[ix(before[vertex])], before[ix(after[vertex])] = after[vertex], before[vertex]
    after[vertex], before[vertex] = after[head], head
    before[ix(after[head])] = vertex
    after[head] = vertex
