"""Sets of vertices as rows of 64-bit words, padded to whole vectors."""

from typing import Any

import numpy as np

from kcolorlab.jit.decorators import inline
from kcolorlab.kernels.primitives import simd
from kcolorlab.kernels.primitives.arrays import Array, aligned, ix, padded

WORDS_PER_VECTOR = 4


def words_for(n: int) -> int:
    return padded(n, 64 * WORDS_PER_VECTOR) // 64


def new_sets(n: int, *shape: int) -> Array:
    """Return empty sets over `n` vertices: one, or an array of the given shape."""
    return aligned(np.uint64, *shape, words_for(n))


def full_set(n: int) -> Array:
    return assign_flags(new_sets(n), np.ones(n, bool))


def assign_flags(sets: Array, flags: Array) -> Array:
    """Set a set, or each row of sets, from a boolean for each vertex. Return the sets."""
    octets = np.packbits(flags, axis=-1, bitorder="little")
    sets.view(np.uint8)[..., : octets.shape[-1]] = octets
    return sets


def unpacked(sets: Array, n: int | None = None) -> Array:
    return np.unpackbits(sets.view(np.uint8), axis=-1, count=n, bitorder="little").view(bool)


@inline
def bit(vertex: int) -> Any:
    """Return the 64-bit word in which only the vertex's own bit is set."""
    return np.uint64(1) << (np.uint64(vertex) & np.uint64(63))


@inline
def has(members: Array, vertex: int) -> bool:
    return members[ix(vertex >> 6)] & bit(vertex) != 0


@inline
def put(members: Array, vertex: int) -> None:
    members[ix(vertex >> 6)] |= bit(vertex)


@inline
def drop(members: Array, vertex: int) -> None:
    members[ix(vertex >> 6)] &= ~bit(vertex)


@inline
def adjacent(bits: Array, u: int, v: int) -> bool:
    return bits[ix(u), ix(v >> 6)] & bit(v) != 0


@inline
def without_lowest(word: Any) -> Any:
    return word & (word - np.uint64(1))


@inline
def put_all(members: Array, n: int) -> None:
    """Make a set hold just the vertices 0 to n - 1."""
    for w in range(len(members)):
        members[w] = first_ones(min(max(n - 64 * w, 0), 64))


@inline
def copy_set(target: Array, source: Array) -> None:
    for w in range(0, len(target), WORDS_PER_VECTOR):
        simd.store(target, w, simd.load(source, w))


@inline
def drop_neighbors(members: Array, bits: Array, vertex: int) -> None:
    row = vertex * len(members)
    for w in range(0, len(members), WORDS_PER_VECTOR):
        simd.store(members, w, simd.load(members, w) & ~simd.load(bits, row + w))


@inline
def neighbors_within(members: Array, bits: Array, vertex: int) -> int:
    count = 0
    for w in range(len(members)):
        count += simd.count_ones(members[ix(w)] & bits[ix(vertex), ix(w)])
    return count


@inline
def size_of(members: Array) -> int:
    count = 0
    for w in range(len(members)):
        count += simd.count_ones(members[ix(w)])
    return count


@inline
def nth_one(word: Any, n: int) -> int:
    for _ in range(n):
        word = without_lowest(word)
    return simd.lowest_one(word)


@inline
def nth_member(members: Array, n: int) -> int:
    w = 0
    while n >= simd.count_ones(members[ix(w)]):
        n -= simd.count_ones(members[ix(w)])
        w += 1
    return 64 * w + nth_one(members[ix(w)], n)


@inline
def occupied_words(members: Array, mask: Array, row: int, chunk: int) -> Any:
    """Mark which of 64 words meet those of `mask` from `row` on. Tests would be mispredicted."""
    empty, words = np.uint64(0), min(64, len(members) - chunk)
    for w in range(0, words, WORDS_PER_VECTOR):
        common = simd.load(members, chunk + w) & simd.load(mask, row + chunk + w)
        empty |= simd.equal_lanes(common, simd.splat(members, 0)) << np.uint64(w)
    return ~empty & (~np.uint64(0) >> np.uint64(64 - words))


@inline
def list_common(members: Array, mask: Array, row: int, out: Array) -> int:
    """List the members that are in the set which starts at word `row` of `mask`. Count them."""
    count = 0
    for chunk in range(0, len(members), 64):
        occupied = occupied_words(members, mask, row, chunk)
        while occupied:
            w = chunk + simd.lowest_one(occupied)
            occupied = without_lowest(occupied)
            word = members[ix(w)] & mask.flat[row + w]
            while word:
                out[ix(count)] = 64 * w + simd.lowest_one(word)
                count += 1
                word = without_lowest(word)
    return count


@inline
def compress(bits: Array, vertices: Array, count: int, rows: Array, width: int = 1) -> None:
    """Write the subgraph on some vertices, by their place in the list, as `width` words a row."""
    for i in range(count):
        for first in range(0, count, 64):
            word, vertex = np.uint64(0), vertices[ix(i)]
            for j in range(min(64, count - first)):
                word |= np.uint64(adjacent(bits, vertex, vertices[ix(first + j)])) << np.uint64(j)
            rows.flat[i * width + (first >> 6)] = word


@inline
def first_ones(count: int) -> Any:
    return ~np.uint64(0) if count == 64 else bit(count) - np.uint64(1)


@inline
def list_members(members: Array, out: Array) -> int:
    """Write a set's vertices to `out` in increasing order, and return their number."""
    return list_common(members, members, 0, out)
