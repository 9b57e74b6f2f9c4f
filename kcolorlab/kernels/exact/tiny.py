"""A whole exact search in one call, for a graph whose sets of vertices fit in one word."""

from typing import Any

from kcolorlab.jit.decorators import inline, kernel
from kcolorlab.kernels.primitives.arrays import UNCOLORED, Array, copy
from kcolorlab.kernels.primitives.bitsets import bit, without_lowest
from kcolorlab.kernels.primitives.simd import count_ones, lowest_one

_MOST_NODES = 10_000  # Of each tree: a millisecond or two.


@kernel
def settle(starts: Array, neighbors: Array, best: Array, sets: Array, numbers: Array) -> Any:
    """Fill `best`. Return whether it is optimal, whether it is DSATUR's, the nodes, and a clique.

    `sets` and `numbers` have four rows of n + 1 zeros. A named tuple would be slow to pass.
    """
    n, rows, classes = len(best), sets[0], sets[1]
    colors, vertices, used = numbers[0], numbers[1], numbers[2]  # The last two are by depth.
    for vertex in range(n):
        colors[vertex] = UNCOLORED
        sets[3, 0] |= bit(vertex)  # The first candidates for a clique.
        for neighbor in neighbors[starts[vertex] : starts[vertex + 1]]:
            rows[vertex] |= bit(neighbor)
    clique = _large_clique(rows, sets[2], sets[3])
    k, by_dsatur, nodes, depth = n + 1, True, 0, 0
    vertices[0] = _most_saturated(n, rows, colors, classes, 0)
    while depth >= 0 and k > count_ones(clique) and nodes < _MOST_NODES:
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
        if depth + 1 < n:
            depth += 1
            vertices[depth] = _most_saturated(n, rows, colors, classes, used[depth])
        else:
            k, by_dsatur = used[n], k > n
            copy(best, colors, n)
    return nodes < _MOST_NODES, by_dsatur, nodes, clique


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
def _large_clique(rows: Array, members: Array, candidates: Array) -> Any:
    """Return the largest clique, unless the nodes run out. Both arrays are by depth."""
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
