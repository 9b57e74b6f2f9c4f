"""Matula and Beck's smallest-last order, in O(n + m)."""

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import (
    Adjacency,
    Array,
    degree_of,
    ints,
    neighbors_of,
    order_of,
)

_NONE = -1


def smallest_last(graph: Adjacency) -> Array:
    n = len(graph.starts) - 1
    order = ints(n)
    _peel(graph, order, ints(n), ints(n) + _NONE, ints(n), ints(n))
    return order


@kernel
def _peel(
    graph: Adjacency, order: Array, degrees: Array, heads: Array, after: Array, before: Array
) -> None:
    """Remove a vertex of least degree again and again. Each degree has a linked list."""
    n = order_of(graph)
    for vertex in range(n):
        degrees[vertex] = degree_of(graph, vertex)
        _link(vertex, degrees[vertex], heads, after, before)
    least = 0
    for position in range(n - 1, -1, -1):
        least = max(least - 1, 0)
        while heads[least] == _NONE:
            least += 1
        vertex = heads[least]
        _unlink(vertex, least, heads, after, before)
        order[position], degrees[vertex] = vertex, _NONE
        for neighbor in neighbors_of(graph, vertex):
            if degrees[neighbor] != _NONE:
                _unlink(neighbor, degrees[neighbor], heads, after, before)
                degrees[neighbor] -= 1
                _link(neighbor, degrees[neighbor], heads, after, before)


@inline
def _link(vertex: int, degree: int, heads: Array, after: Array, before: Array) -> None:
    after[vertex], before[vertex] = heads[degree], _NONE
    if heads[degree] != _NONE:
        before[heads[degree]] = vertex
    heads[degree] = vertex


@inline
def _unlink(vertex: int, degree: int, heads: Array, after: Array, before: Array) -> None:
    if before[vertex] == _NONE:
        heads[degree] = after[vertex]
    else:
        after[before[vertex]] = after[vertex]
    if after[vertex] != _NONE:
        before[after[vertex]] = before[vertex]
