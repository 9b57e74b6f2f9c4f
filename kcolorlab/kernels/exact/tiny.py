"""A whole exact search in one call, for a graph whose sets of vertices fit in one word."""

from typing import Any

import numpy as np

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array
from kcolorlab.kernels.primitives.bitsets import bit, without_lowest
from kcolorlab.kernels.primitives.simd import count_ones, lowest_one

_MOST_NODES = 10_000  # Of each tree: a millisecond or two.


def settle(starts: Array, neighbors: Array, best: Array) -> tuple[int, int, int, int]:
    """Fill `best` with an optimal coloring of a graph of 1 to 64 vertices, given as lists.

    Return its colors, or 0 if that takes too long; DSATUR's colors; the nodes of the search;
    and a clique, as bits.
    """
    # Plain arrays, because numba takes longer to read a named tuple than this search takes.
    shape = (4, len(starts))
    return _settle(starts, neighbors, best, np.zeros(shape, np.uint64), np.zeros(shape, np.int64))


@kernel
def _settle(starts: Array, neighbors: Array, best: Array, sets: Array, numbers: Array) -> Any:
    n, rows, classes = len(best), sets[0], sets[1]
    colors, vertices, used = numbers[0], numbers[1], numbers[2]  # The last two are by depth.
    for vertex in range(n):
        colors[vertex] = UNCOLORED
        for place in range(starts[vertex], starts[vertex + 1]):
            rows[vertex] |= bit(neighbors[place])
    clique = _large_clique(n, rows, sets[2], sets[3])
    k, first_k, nodes, depth = n + 1, 0, 0, 0
    vertices[0] = _most_saturated(n, rows, colors, classes, 0)
    while depth >= 0 and k > count_ones(clique):
        vertex = vertices[depth]
        if colors[vertex] != UNCOLORED:
            classes[colors[vertex]] ^= bit(vertex)
        color, end = colors[vertex] + 1, min(used[depth] + 1, k - 1)
        while color < end and classes[color] & rows[vertex]:
            color += 1
        if color >= end or used[depth] >= k:
            colors[vertex], depth = UNCOLORED, depth - 1
            continue
        colors[vertex], used[depth + 1], nodes = color, max(used[depth], color + 1), nodes + 1
        classes[color] |= bit(vertex)
        if nodes > _MOST_NODES:
            return 0, first_k, nodes, clique
        if depth + 1 < n:
            depth += 1
            vertices[depth] = _most_saturated(n, rows, colors, classes, used[depth])
        else:
            k, first_k = used[n], first_k or used[n]
            for vertex in range(n):
                best[vertex] = colors[vertex]
    return k, first_k, nodes, clique


@inline
def _most_saturated(n: int, rows: Array, colors: Array, classes: Array, k: int) -> int:
    chosen, highest = 0, -1
    for vertex in range(n):
        if colors[vertex] == UNCOLORED:
            key = count_ones(rows[vertex])
            for color in range(k):
                key += 64 * (classes[color] & rows[vertex] != 0)
            if key > highest:
                chosen, highest = vertex, key
    return chosen


@inline
def _large_clique(n: int, rows: Array, members: Array, candidates: Array) -> Any:
    """Return the largest clique, unless the nodes run out. Both arrays are by depth."""
    for vertex in range(n):
        candidates[0] |= bit(vertex)
    largest, depth, nodes = members[0], 0, 0
    while depth >= 0 and nodes < _MOST_NODES:
        if depth + count_ones(candidates[depth]) <= count_ones(largest):
            depth -= 1
            continue
        vertex = lowest_one(candidates[depth])
        candidates[depth] = without_lowest(candidates[depth])
        members[depth + 1] = members[depth] | bit(vertex)
        candidates[depth + 1] = candidates[depth] & rows[vertex]
        depth, nodes = depth + 1, nodes + 1
        if depth > count_ones(largest):
            largest = members[depth]
    return largest
