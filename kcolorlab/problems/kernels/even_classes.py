"""A greedy equitable coloring, which needs no table of vertices by colors."""

import numpy as np

from kcolorlab.kit import UNCOLORED, Adjacency, Array, ints, ix, kernel, neighbors_of


def evenly(graph: Adjacency, proper: Array, k: int) -> Array | None:
    """Return a coloring with k classes whose sizes differ by one at most, or None on failure.

    The busiest vertices keep their colors of `proper` while those classes have room.
    """
    order = np.argsort(-np.diff(graph.starts), kind="stable").astype(np.int32)
    colors, room = proper.astype(np.int32), ints(k) + len(proper) // k
    if _deal(graph, order, colors, room, np.arange(k, dtype=np.int32), ints(k + 1) - 1):
        return colors
    return None


@kernel
def _deal(
    graph: Adjacency, order: Array, colors: Array, room: Array, unfilled: Array, seen_by: Array
) -> bool:
    """Deal the vertices without a place to the classes in turn. `spare` classes take one more."""
    spare, count, turn = len(colors) % len(room), len(room), 0
    for vertex in order:
        if colors[vertex] < count and room[colors[vertex]] + (spare > 0) > 0:
            room[colors[vertex]] -= 1
            spare -= room[colors[vertex]] < 0
        else:
            colors[vertex] = UNCOLORED
    for vertex in order:
        if colors[vertex] != UNCOLORED:
            continue
        for neighbor in neighbors_of(graph, vertex):
            seen_by[ix(colors[neighbor] + 1)] = vertex
        barred = 0
        while colors[vertex] == UNCOLORED:
            if barred == len(room):
                return False
            turn = turn + 1 if turn + 1 < count else 0
            color = unfilled[turn]
            if room[color] + (spare > 0) <= 0:
                count -= 1
                unfilled[turn] = unfilled[count]
                turn -= 1
            elif seen_by[color + 1] == vertex:
                barred += 1
            else:
                colors[vertex] = color
                room[color] -= 1
                spare -= room[color] < 0
    return True
