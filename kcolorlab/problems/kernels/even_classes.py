"""A greedy equitable coloring, which needs no table of vertices by colors."""

import numpy as np

from kcolorlab import Graph
from kcolorlab.kit import Adjacency, Array, adjacency, ints, kernel, neighbors_of


def evenly(graph: Graph, proper: Array, k: int) -> Array | None:
    """Spread a proper coloring over k classes whose sizes differ by one at most, or return None."""
    order, colors = np.argsort(-graph.degrees, kind="stable"), proper.astype(np.int32)
    is_dealt = _deal(adjacency(graph), order, colors, ints(k) + graph.n // k, ints(k) - 1)
    return colors if is_dealt else None


@kernel
def _deal(graph: Adjacency, order: Array, colors: Array, room: Array, seen_by: Array) -> bool:
    """A vertex keeps its color while there is room, or else takes the next that fits, in turn."""
    spare, turn = len(colors) % len(room), 0  # So many classes may take one vertex more.
    for vertex in order:
        for neighbor in neighbors_of(graph, vertex):
            seen_by[colors[neighbor]] = vertex
        tries = 0
        while seen_by[colors[vertex]] == vertex or room[colors[vertex]] + (spare > 0) <= 0:
            if tries == len(room):
                return False
            colors[vertex], turn, tries = turn, (turn + 1) % len(room), tries + 1
        room[colors[vertex]] -= 1
        spare -= room[colors[vertex]] < 0
    return True
