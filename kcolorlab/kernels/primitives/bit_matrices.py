"""Making the adjacency matrix of a graph as rows of bits, and checking a coloring against it."""

import numpy as np

from kcolorlab.jit.decorators import kernel
from kcolorlab.kernels.primitives.arrays import Array, ix
from kcolorlab.kernels.primitives.bitsets import adjacent, first_ones, new_sets


def mirror(bits: Array) -> None:
    """Set the bit (v, u) wherever (u, v) is set."""
    _mirror(bits, np.zeros(64, np.uint64))


@kernel
def _mirror(bits: Array, block: Array) -> None:
    """Transpose blocks of 64 by 64 bits, each by swapping ever smaller corners."""
    n = len(bits)
    for top in range(0, n, 64):
        for left in range(0, n, 64):
            for i in range(64):
                block[i] = bits[ix(top + i), ix(left >> 6)] if top + i < n else np.uint64(0)
            size, mask = 32, first_ones(32)
            while size:
                for first in range(0, 64, 2 * size):
                    for i in range(first, first + size):
                        differ = (block[ix(i)] >> ix(size) ^ block[ix(i + size)]) & mask
                        block[ix(i)] ^= differ << ix(size)
                        block[ix(i + size)] ^= differ
                size >>= 1
                mask ^= mask << ix(size)
            for i in range(min(64, n - left)):
                bits[ix(left + i), ix(top >> 6)] |= block[i]


def diagonal(n: int) -> tuple[tuple[Array, Array], Array]:
    """Return the index of each row's own word, and the row's own bit in that word."""
    vertices = np.arange(n)
    return (vertices, vertices >> 6), np.uint64(1) << (vertices & 63).astype(np.uint64)


def submatrix(bits: Array, vertices: Array) -> Array:
    """Return the rows and columns of sorted vertices. Bits that stay together move together."""
    places, part = np.arange(len(vertices)), new_sets(len(vertices), len(vertices))
    opens_run = (np.diff(vertices, prepend=-1) > 1) | (vertices % 64 == 0) | (places % 64 == 0)
    _copy_runs(bits, vertices, np.append(places[opens_run], len(vertices)), part)
    return part


@kernel
def _copy_runs(bits: Array, vertices: Array, runs: Array, part: Array) -> None:
    for place, vertex in enumerate(vertices):
        for i in range(len(runs) - 1):
            target, source = runs[ix(i)], vertices[ix(runs[ix(i)])]
            run = bits[ix(vertex), ix(source >> 6)] >> ix(source & 63)
            run &= first_ones(runs[ix(i + 1)] - target)
            part[ix(place), ix(target >> 6)] |= run << ix(target & 63)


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
