"""A graph as kernels see it, and the ways through a vertex's neighbors."""

from typing import Any, NamedTuple

import numpy as np

from kcolorlab.jit.decorators import inline, kernel, routine, view
from kcolorlab.kernels.primitives import bitsets
from kcolorlab.kernels.primitives.arrays import Array, ints, ix, signed
from kcolorlab.kernels.primitives.bitsets import adjacent, bit, has, list_common, new_sets, put
from kcolorlab.kernels.primitives.simd import count_ones, lanes_of, load, splat, spread, store

_NO_BITS = new_sets(0, 0)
_ONES_OF_BYTE = np.array(  # By byte: the places of its ones, and then padding.
    [sorted(range(8), key=lambda place: not byte >> place & 1) for byte in range(256)], np.uint32
)


class Adjacency(NamedTuple):
    """A graph as kernels see it."""

    starts: Array  # By vertex: where its neighbors begin in `neighbors`; then where the last end.
    neighbors: Array  # The sorted lists of neighbors, one after another; or room for one list.
    bits: Array  # By vertex: its neighbors as a bitset. No rows, unless asked for or dense.


def lists_only(indptr: Array, indices: Array) -> Adjacency:
    return Adjacency(indptr, indices.view(np.uint32), _NO_BITS)


def bits_only(starts: Array, bits: Array) -> Adjacency:
    """Return a graph without lists, for one thread, and for kernels that use only `row_of`."""
    room = ints(len(starts) + 8).view(np.uint32)
    room.flags.writeable = False  # As lists are, so that a kernel is compiled once for both.
    return Adjacency(starts, room, bits)


@inline
def lacks_lists(graph: Adjacency) -> bool:
    return len(graph.neighbors) < graph.starts[-1]


@inline
def order_of(graph: Adjacency) -> int:
    """Return the number of vertices."""
    return len(graph.starts) - 1


@view
def neighbors_of(graph: Adjacency, vertex: int) -> Array:
    """Return the vertex's neighbors in increasing order. With the kit, `graph` is `table.graph`."""
    return graph.neighbors[graph.starts[vertex] : graph.starts[vertex + 1]]


@view
def row_of(graph: Adjacency, vertex: int) -> Array:
    """Do as `neighbors_of` does. If the graph `lacks_lists`, the next call replaces the answer."""
    first, end = graph.starts[vertex], graph.starts[vertex + 1]
    if lacks_lists(graph):
        first, end = 0, _decode(graph.bits, signed(vertex), graph.neighbors)
    return graph.neighbors[first:end]


@routine
def _decode(bits: Array, vertex: int, out: Array) -> int:
    """List a row's ones a byte at a time. The next byte overwrites what is too much."""
    count = 0
    for w in range(bits.shape[1]):
        word = bits[ix(vertex), ix(w)]
        if word:
            for i in range(8):
                byte = word >> ix(8 * i) & ix(255)
                store(out, count, load(_ONES_OF_BYTE, byte << ix(3)) + splat(out, 64 * w + 8 * i))
                count += count_ones(byte)
    return count


@inline
def degree_within(graph: Adjacency, members: Array, vertex: int, by_lists: bool) -> int:
    if not by_lists:
        return bitsets.neighbors_within(members, graph.bits, vertex)
    count = 0
    for neighbor in neighbors_of(graph, vertex):
        count += has(members, neighbor)
    return count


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
def mirror(bits: Array, room: Array) -> None:
    """Set the bit (v, u) wherever (u, v) is set. `room` takes n + 8 unsigned numbers."""
    for vertex in range(len(bits)):
        for neighbor in room[: _decode(bits, vertex, room)]:
            bits[neighbor, ix(vertex >> 6)] |= bit(vertex)


def conflicts_in(bits: Array, colors: Array) -> tuple[int, int, int]:
    """Count the edges within a class. Also return the ends of one, or -1 and -1."""
    order = np.argsort(colors, kind="stable")
    return _test_pairs(bits, order, np.searchsorted(colors[order], colors[order], side="right"))


@kernel
def _test_pairs(bits: Array, order: Array, class_ends: Array) -> tuple[int, int, int]:
    count, u, v = 0, -1, -1
    for i, vertex in enumerate(order):
        for other in order[i + 1 : class_ends[i]]:
            if adjacent(bits, vertex, other):
                count, u, v = count + 1, vertex, other
    return count, u, v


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
        for neighbor in row_of(graph, vertex):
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
