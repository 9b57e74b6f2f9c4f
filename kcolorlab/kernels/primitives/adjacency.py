"""Building a graph's bitset rows, checking a coloring, and updating a table by neighbors."""

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import (
    Adjacency,
    Array,
    degree_of,
    ix,
    neighbors_of,
    order_of,
)
from kcolorlab.kernels.primitives.bitsets import new_sets, put
from kcolorlab.kernels.primitives.simd import add, both, lanes_of, load, splat, spread, store

_NO_BITS = new_sets(0, 0)


def lists_only(indptr: Array, indices: Array) -> Adjacency:
    return Adjacency(indptr, indices.view(np.uint32), _NO_BITS)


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
    n = order_of(graph)
    if not len(graph.bits):
        for neighbor in neighbors_of(graph, vertex):
            table[ix(row), neighbor] += amount
        return 20 + degree_of(graph, vertex) * (1 if n < 50_000 else 10)
    first, first_bit = row * table.shape[1], 64 * vertex * graph.bits.shape[1]
    for i in range(0, n, lanes_of(table)):
        amounts = both(spread(table, graph.bits, first_bit + i), splat(table, amount))
        store(table, first + i, add(load(table, first + i), amounts))
    return 10 + n // 16
