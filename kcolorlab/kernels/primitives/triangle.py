"""Adjacency lists from graph6, which packs the upper triangle into characters of six bits."""

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import Array


@kernel
def list_triangle(code: bytes, starts: Array, neighbors: Array) -> int:
    """Fill the lists, and return their length. `neighbors` needs one spare place."""
    n, count = len(starts) - 1, 0
    for vertex in range(n):
        for other in range(n):
            high = max(vertex, other)
            place = high * (high - 1) // 2 + min(vertex, other)
            if other != vertex:
                neighbors[count] = other
                count += code[place // 6] >> (5 - place % 6) & 1
        starts[vertex + 1] = count
    return count
