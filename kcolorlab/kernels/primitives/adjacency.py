"""Building a graph's bitset rows, and checking a coloring against its edges."""

import numpy as np

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import Adjacency, Array, neighbors_of, order_of
from kcolorlab.kernels.primitives.bitsets import new_sets, put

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
