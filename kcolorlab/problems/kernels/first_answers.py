"""First answers for equitable coloring and repair, which need no table of vertices by colors."""

import numpy as np

from kcolorlab import Graph
from kcolorlab.kit import Adjacency, Array, adjacency, below, ints, kernel, longs, neighbors_of


def evenly(graph: Graph, proper: Array, k: int, rng: Array) -> Array | None:
    """Spread a proper coloring over k classes whose sizes differ by one at most, or return None."""
    order, colors = np.argsort(-graph.degrees, kind="stable"), proper.astype(np.int32)
    is_dealt = _deal(adjacency(graph), order, colors, ints(k) + graph.n // k, longs(k + 1), rng)
    return colors if is_dealt else None


@kernel
def _deal(
    graph: Adjacency, order: Array, colors: Array, room: Array, seen_at: Array, rng: Array
) -> bool:
    """Vertices keep their color while it has room. The rest take the next that fits, in turn."""
    n, k, turn, step = len(colors), len(room), 0, 0
    spare, patience = n % k, 20 * (n + len(graph.neighbors))  # `spare` classes take one more.
    for vertex in order:
        if room[colors[vertex]] + (spare > 0) > 0:
            room[colors[vertex]] -= 1
            spare -= room[colors[vertex]] < 0
        else:
            colors[vertex] = k
    for vertex in order:
        while colors[vertex] == k:
            step, tries, neighbors = step + 1, 0, neighbors_of(graph, vertex)
            for neighbor in neighbors:
                seen_at[colors[neighbor]] = step
            while tries <= k and (seen_at[turn] == step or room[turn] + (spare > 0) <= 0):
                turn, tries = (turn + 1) % k, tries + 1
            if tries <= k:
                colors[vertex], room[turn] = turn, room[turn] - 1
                spare, turn = spare - (room[turn] < 0), (turn + 1) % k
                break
            # No class with room fits, so it takes another vertex's place, and that one goes on.
            other, seen_at[k], patience = vertex, step, patience - k - len(neighbors)
            while seen_at[colors[other]] == step:
                other, patience = below(rng, n), patience - 1
                if patience < 0:
                    return False
            colors[vertex], colors[other], vertex = colors[other], k, other
    return True


@kernel
def clear_clashes(graph: Adjacency, colors: Array, kept: Array, is_matched: Array) -> None:
    """Uncolor the higher end of each clash in `kept`, and mark clashes that share no vertex."""
    for vertex, color in enumerate(colors):
        for neighbor in neighbors_of(graph, vertex):
            if neighbor > vertex and colors[neighbor] == color >= 0:
                kept[neighbor] = -1
                if not (is_matched[vertex] or is_matched[neighbor]):
                    is_matched[vertex] = is_matched[neighbor] = True
