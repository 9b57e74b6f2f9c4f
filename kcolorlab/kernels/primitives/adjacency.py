"""A graph as kernels see it, and the ways through a vertex's neighbors."""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, view
from kcolorlab.kernels.primitives.arrays import Array, ix
from kcolorlab.kernels.primitives.bitsets import list_common, new_sets, put
from kcolorlab.kernels.primitives.simd import lanes_of, load, splat, spread, store

_NO_BITS = new_sets(0, 0)


class Adjacency(NamedTuple):
    """A graph as kernels see it."""

    starts: Array  # By vertex: where its neighbors begin in `neighbors`; then where the last end.
    neighbors: Array  # The sorted lists of neighbors, one after another.
    bits: Array  # By vertex: its neighbors as a bitset. No rows, unless the caller asked for them.


def lists_only(indptr: Array, indices: Array) -> Adjacency:
    return Adjacency(indptr, indices.view(np.uint32), _NO_BITS)


@inline
def order_of(graph: Adjacency) -> int:
    """Return the number of vertices."""
    return len(graph.starts) - 1


@view
def neighbors_of(graph: Adjacency, vertex: int) -> Array:
    """Return the vertex's neighbors in increasing order. With the kit, `graph` is `table.graph`."""
    return graph.neighbors[graph.starts[vertex] : graph.starts[vertex + 1]]


@inline
def degree_of(graph: Adjacency, vertex: int) -> int:
    """Return the number of the vertex's neighbors."""
    return graph.starts[ix(vertex + 1)] - graph.starts[ix(vertex)]


@kernel
def fill_bits(graph: Adjacency, bits: Array) -> None:
    for vertex in range(order_of(graph)):
        row = bits[vertex]
        for neighbor in neighbors_of(graph, vertex):
            put(row, neighbor)


@kernel
def first_conflict(graph: Adjacency, colors: Array) -> tuple[int, int]:
    """Return an edge whose ends have one color, or (-1, -1)."""
    for vertex in range(order_of(graph)):
        color = colors[vertex]
        for neighbor in neighbors_of(graph, vertex):
            if colors[neighbor] == color:
                return vertex, int(neighbor)
    return -1, -1


@inline
def add_to_neighbors(graph: Adjacency, vertex: int, table: Array, row: int, amount: int) -> int:
    """Add `amount` to `table[row, neighbor]` for each of the vertex's neighbors. Return the work.

    The table holds 32-bit integers, and its rows are padded to a multiple of 16.
    """
    n, degree = order_of(graph), degree_of(graph, vertex)
    if len(graph.bits) and 6 * degree > n:
        first, first_bit = row * table.shape[1], 64 * vertex * graph.bits.shape[1]
        for i in range(0, n, lanes_of(table)):
            amounts = spread(table, graph.bits, first_bit + i) & splat(table, amount)
            store(table, first + i, load(table, first + i) + amounts)
    else:
        for neighbor in neighbors_of(graph, vertex):
            table[ix(row), neighbor] += amount
    return 10 + n // 16 if len(graph.bits) else 20 + degree * (1 if n < 50_000 else 10)


@inline
def list_in_class(graph: Adjacency, state: Any, vertex: int, color: int) -> int:
    """Put the neighbors of a color in `state.listed`, by its `classes` as bitsets or `colors`."""
    if len(graph.bits):
        row = vertex * graph.bits.shape[1]
        return list_common(state.classes[ix(color)], graph.bits, row, state.listed)
    count = 0
    for neighbor in neighbors_of(graph, vertex):
        state.listed[ix(count)] = neighbor
        count += state.colors[neighbor] == color
    return count
